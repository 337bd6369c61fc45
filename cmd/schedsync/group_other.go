//go:build !unix

package main

import (
	"os"
	"os/exec"
)

func leadGroup(*exec.Cmd) {}

// passOn sends s to cmd, which may have just ended.
func passOn(cmd *exec.Cmd, s os.Signal) { _ = cmd.Process.Signal(s) }

// A witness sees nothing where there are no process groups.
type witness struct{}

func witnessFor(*exec.Cmd) *witness { return nil }
func (*witness) saw(os.Signal) bool { return false }
func (*witness) sawAny() bool       { return false }
func (*witness) dismiss()           {}
