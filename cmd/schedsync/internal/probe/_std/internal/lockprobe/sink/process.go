package sink

import (
	"internal/lockprobe/layout"
	"runtime"
)

// findDir returns the command's directory. A parent may have cleared the environment, so on Linux
// it also looks at what the ancestors were started with.
func findDir() string {
	dir := runtime.LockProbeGetenv(layout.DirVariable)
	for pid, steps := "self", 0; dir == "" && steps < 32; steps++ {
		pid = Value(runtime.LockProbeRead([]byte("/proc/"+pid+"/status\x00")), '\n', "PPid:\t")
		if pid == "" || pid == "0" {
			break
		}
		dir = Value(runtime.LockProbeRead([]byte("/proc/"+pid+"/environ\x00")), 0, layout.DirVariable+"=")
	}
	return dir
}

// Modules returns the paths of the program's modules.
func Modules() (paths []string) {
	for info := runtime.LockProbeBuildInfo(); info != ""; {
		var line string
		line, info = cut(info, '\n')
		if word, rest := cut(line, '\t'); word == "mod" || word == "dep" {
			path, _ := cut(rest, '\t')
			paths = append(paths, path)
		}
	}
	return paths
}

// Value returns the rest of the first item in a list that has the prefix.
func Value(list string, separator byte, prefix string) string {
	for list != "" {
		var item string
		item, list = cut(list, separator)
		if len(item) >= len(prefix) && item[:len(prefix)] == prefix {
			return item[len(prefix):]
		}
	}
	return ""
}

func cut(s string, separator byte) (before, after string) {
	for i := range len(s) {
		if s[i] == separator {
			return s[:i], s[i+1:]
		}
	}
	return s, ""
}
