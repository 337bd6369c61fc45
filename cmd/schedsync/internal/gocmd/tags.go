package gocmd

import (
	"slices"
	"strings"
)

// WithTag returns c with one more build tag than it and GOFLAGS set.
func (c Command) WithTag(tag, goflags string) Command {
	tags := c.Setting("tags", goflags)
	args, build := slices.Clone(c.Args), []string(nil)
	for rest := c.Build; len(rest) > 0; {
		name, value, _ := splitFlag(rest[0])
		flag := rest[:(&Command{own: map[string]string{}}).flag(rest)]
		if rest = rest[len(flag):]; name != "tags" {
			build = append(build, flag...)
			continue
		}
		if tags = value; len(flag) > 1 {
			tags = flag[1]
		}
		at := slices.Index(args, flag[0])
		args = slices.Delete(args, at, at+len(flag))
	}
	all := strings.FieldsFunc(tags, func(r rune) bool { return r == ',' || r == ' ' })
	flag := []string{"-tags=" + strings.Join(append(all, tag), ",")}
	c.Args, c.Build = slices.Concat(flag, args), slices.Concat(flag, build)
	return c
}
