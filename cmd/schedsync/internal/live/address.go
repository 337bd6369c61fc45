package live

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"syscall"
)

// listen takes HOST:PORT, or only a port, with or without a colon. Without a host it listens on loopback.
func listen(address string) (listener net.Listener, host string, err error) {
	if strings.Trim(address, "0123456789") == "" {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return nil, "", fmt.Errorf("%q is not an address such as :8080 or localhost:8080", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	listener, err = net.Listen("tcp", net.JoinHostPort(host, port))
	if errors.Is(err, syscall.EADDRINUSE) {
		err = fmt.Errorf("the address %s is already in use: choose another port, or :0 for any that is free", net.JoinHostPort(host, port))
	}
	return listener, host, err
}

// isLocal reports whether the Host of a request names this machine. A foreign page can point its own
// name at the loopback address, and would then be allowed to read the answer.
func isLocal(requested, listening string) bool {
	host, _, err := net.SplitHostPort(requested)
	if err != nil {
		host = strings.Trim(requested, "[]")
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.IsLoopback()
	}
	host = strings.TrimSuffix(host, ".")
	return strings.EqualFold(host, "localhost") || strings.EqualFold(host, listening)
}
