//go:build unix

package main

import (
	"net"
	"os/exec"
	"testing"
)

// The tests with the tag probed cover the rest. Each of their builds compiles much of
// the standard library anew.

const bank = `package main

import "sync"

type Account struct{ mu sync.Mutex }

func transfer(from, to *Account) {
	from.mu.Lock()
	defer from.mu.Unlock()
	to.mu.Lock()
	defer to.mu.Unlock()
}

func main() {
	var a, b Account
	transfer(&a, &b)
	transfer(&b, &a)
}
`

func TestCheck(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": "module bank\n\ngo 1.18\n", "main.go": bank, "accepted": "# ours\r\ncycle main.Account.mu\r\n"})
	s.run(1, "check -- go run .").says("cyclic order: main.Account.mu", "main.go:8", "main.go:10", "cycle main.Account.mu", "1 report")
	s.run(0, "check -ignore accepted -- go run -x .").says("1 accepted").omits("/compile ")

	s.change(0, "check -- go build -o bank").says("Run it with")
	s.expect(0, exec.Command(s.path("bank"))).says("possible deadlock", "main.go:8")
	s.run(1, "check -json -- ./bank").says(`"kind": "cycle"`, `"name": "main.Account.mu"`, `"line": 10`)
	s.run(1, "profile -- ./bank").says("nothing was watched")
}

func TestCheckBelowOtherPrograms(t *testing.T) {
	const runner = `package main
import "syscall"
func main() { panic(syscall.Exec("/bin/sh", []string{"sh", "-c", "go run -tags=mine ./bank"}, syscall.Environ())) }
`
	s := newSandbox(t, tree{
		"m/go.mod": "module shop\n\ngo 1.24\n\ntool shop/runner\n", "m/runner/main.go": runner,
		"m/bank/main.go": "//go:build mine\n\n" + bank, "m/plain/main.go": bank,
	})
	const found = "cycle main.Account.mu"
	s.run(1, "check -- sh -c", "cd m && go version && go run -tags=mine ./bank").says(found)
	s.in("m").with("GOFLAGS=-tags=mine").run(1, "check -- sh -c", `"$(go env GOROOT)/bin/go" run ./bank`).says(found)
	s.in("m").with("GOFLAGS=").run(1, "check -- sh -c", `test -z "$GOFLAGS" && "$(go env GOROOT)/bin/go" run ./plain`).says(found)
	s.in("m").with("GOFLAGS=-tags=mine").run(1, "check -- sh -c", `eval "go run $GOFLAGS ./bank"`).says(found)
	s.in("m").run(1, "check -- go tool runner").says(found)
	s.in("m").run(1, "check -- go run ./runner").says(found)
	s.run(3, "check -- sh -c", "exit 3").says("nothing was watched")

	s.write(tree{"m/" + defaultIgnoreFile: "cycle shop/bank.Account.mu\ncycle gone.mu\n"})
	s.run(0, "check -- go -C m run -tags=mine ./bank").says("matched nothing: m/.schedsyncignore:2: cycle gone.mu", "1 accepted")
}

func TestWatchingRefuses(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "main.go": bank, "bad": "cycle a.B.c\nmain.Account.mu\n"})
	s.run(2, "check").says("check -- go test")
	s.run(2, "check -- go install").says("go test, go run, go build")
	s.run(2, "profile -- go vet test").says("go test, go run, go build")
	s.run(2, "profile -- ./").says("is a directory")
	s.run(2, "profile -top -1 -- go test").says("-top must")
	s.run(1, "profile -pprof no/where.pb -- go test").says("-pprof: cannot write")
	s.run(2, "profile -pprof same -html same -- go test").says("the same file")
	s.run(1, "profile -http nowhere -- go test").says(`-http: "nowhere" is not an address`)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	s.run(1, "profile -http "+taken.Addr().String()+" -- touch started").says("already in use")
	check(t, taken.Close())
	s.run(1, "profile -html no/where.html -- go test").says("-html: cannot write")
	s.run(1, "check -sarif no/where -- go test").says("-sarif: cannot write")
	s.run(2, "check -shake=soon -- go test").says("a seed is")
	s.run(2, "check -shake 7 -- go test").says("-shake=7")
	s.run(1, "check -ignore missing -- go test").says("missing")
	s.run(1, "check -ignore bad -- go test").says("bad:2:", "not a kind")
	s.run(1, "check -- go test -coverpkg=./...,all").says("-coverpkg=all")
	s.run(1, "check -- ./absent").says("absent")
	s.with("SCHEDSYNC_WAIT_LIMIT=soon").run(1, "check -- go test").says("not a duration")
	s.with("GOOS=windows").run(1, "check -- go build").says("for windows")
}
