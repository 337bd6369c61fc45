package layout

// The probe lies below packages time and flag, so it has to do a little of their work.

var units = [...]struct {
	name string
	size float64
}{{"ns", 1}, {"us", 1e3}, {"µs", 1e3}, {"μs", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"m", 60e9}, {"h", 3600e9}}

// ParseDuration reads what time.ParseDuration does, as nanoseconds. One that is negative gives 0.
func ParseDuration(text string) (ns int64, ok bool) {
	total, sign := 0.0, 1.0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		if text[0] == '-' {
			sign = 0
		}
		text = text[1:]
	}
	if text == "0" || text == "" {
		return 0, text == "0"
	}
	for text != "" {
		n, rest, ok := cutNumber(text)
		i := 0
		for i < len(units) && (len(rest) < len(units[i].name) || rest[:len(units[i].name)] != units[i].name) {
			i++
		}
		if !ok || i == len(units) {
			return 0, false
		}
		total, text = total+n*units[i].size, rest[len(units[i].name):]
	}
	return int64(min(sign*total+0.5, 1<<60)), true
}

func cutNumber(text string) (n float64, rest string, ok bool) {
	divisor, fraction := 1.0, false
	for ; text != ""; text = text[1:] {
		switch c := text[0]; {
		case c == '.' && !fraction:
			fraction = true
		case c < '0' || c > '9':
			return n / divisor, text, ok
		case fraction:
			n, divisor, ok = 10*n+float64(c-'0'), 10*divisor, true
		default:
			n, ok = 10*n+float64(c-'0'), true
		}
	}
	return n / divisor, "", ok
}

// TestTimeout returns the time-out that a command line gives a test binary, or 0. The go command
// passes it in this form, whether it comes from a flag or from GOFLAGS. The last one counts.
func TestTimeout(args []string) (ns int64) {
	const flag = "-test.timeout"
	for i := 1; i < len(args) && args[i] != "--"; i++ {
		arg := args[i]
		if len(arg) > 2 && arg[:2] == "--" {
			arg = arg[1:]
		}
		if arg == flag && i+1 < len(args) {
			ns, _ = ParseDuration(args[i+1])
		} else if len(arg) > len(flag) && arg[:len(flag)+1] == flag+"=" {
			ns, _ = ParseDuration(arg[len(flag)+1:])
		}
	}
	return ns
}
