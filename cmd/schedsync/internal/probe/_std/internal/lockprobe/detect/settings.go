package detect

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"runtime"
)

// Strict says that check has the flag -strict.
var Strict bool

// Start prepares the package.
func Start() {
	var settings layout.Settings
	if sink.Board != nil {
		settings = sink.Board.Settings
	}
	Strict, limit = settings.Strict == 1, waitLimit(settings)
	hooks := &runtime.LockProbeHooks
	hooks.Tick, hooks.End, hooks.Unpin, hooks.Passes = onTick, onEnd, unpinAll, Passes
	if settings.Shake == 1 {
		startShaking(settings.Seed)
	}
	runtime.LockProbeSerial = &lastSerial
	nextTick = runtime.LockProbeNow() + period()
	sleep()
	runtime.LockProbeWatch()
}

// waitLimit returns the user's limit. Without one, it makes sure that a stuck wait is reported
// before a test's time-out ends the process.
func waitLimit(settings layout.Settings) duration {
	const name = "SCHEDSYNC_WAIT_LIMIT"
	if text := runtime.LockProbeGetenv(name); text != "" {
		if d, ok := layout.ParseDuration(text); ok {
			return d
		}
		sink.Print("schedsync: " + name + "=" + finding.Printable(text) + " is not a duration such as 10s; using the default\n")
	}
	if settings.HasLimit == 1 {
		return duration(settings.WaitLimit)
	}
	if timeout := layout.TestTimeout(runtime.LockProbeArgs()); timeout > 0 {
		return min(defaultLimit, timeout/2)
	}
	return defaultLimit
}
