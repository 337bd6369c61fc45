package detect

import (
	"internal/lockprobe/sink"
	"runtime"
)

// A duration is in nanoseconds.
type duration = int64

var timer runtime.LockProbeTimer

// Start prepares the package.
func Start() {
	timer.Init(tick)
	const name = "SCHEDSYNC_WAIT_LIMIT"
	if text := runtime.LockProbeGetenv(name); text != "" {
		if d, ok := parseDuration(text); ok {
			SetLimit(d)
		} else {
			sink.Print("schedsync: " + name + "=" + text + " is not a whole number with a unit, such as 10s; using the default\n")
		}
	}
}

func tick() { deliver(longWaits()) }

func setTimer(d duration) { timer.Set(d) }

// parseDuration reads a whole number and a unit. The command accepts all that package
// time does, and passes it on in this form.
func parseDuration(text string) (d duration, ok bool) {
	i := 0
	for ; i < len(text) && '0' <= text[i] && text[i] <= '9' && d < 1<<59; i++ {
		d = 10*d + duration(text[i]-'0')
	}
	for _, unit := range [...]struct {
		name string
		size duration
	}{{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"m", 60e9}, {"h", 3600e9}} {
		if text[i:] == unit.name {
			return min(d, 1<<59/unit.size) * unit.size, i > 0
		}
	}
	return 0, text == "0"
}
