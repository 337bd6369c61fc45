package main

import (
	"bufio"
	_ "embed" // for the peer's source
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
)

//go:embed openmp/steps.c
var openMPSource string

func openMPLacks() string {
	if _, err := exec.LookPath("gcc"); err != nil {
		return "the OpenMP peer needs gcc, which was not found"
	}
	return ""
}

// openMPSteps runs in a process of its own, with OpenMP's default settings, and keeps its own accounts.
var openMPSteps = contender{name: "openmp", setUp: func(c cell) measure.Workload {
	var own measure.Sample
	stopped := make(chan struct{})
	finish, err := startOpenMP(c.shape.step, &own)
	return measure.Workload{
		Workers: 1,
		Loop: func(p measure.Phase) uint64 {
			if p.Lasts() {
				<-stopped
			}
			return 0
		},
		Stop: func() { close(stopped) },
		Finish: func(uint64) error {
			if err != nil {
				return err
			}
			return finish()
		},
		Amend: func(s *measure.Sample) { s.Ops, s.Elapsed, s.CPU = own.Ops, own.Elapsed, own.CPU },
	}
}}

// startOpenMP builds the peer, and returns once it has warmed up. Its finish fills in own.
func startOpenMP(s step, own *measure.Sample) (finish func() error, err error) {
	dir, err := os.MkdirTemp("", "openmp")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program := filepath.Join(dir, "steps")
	build := exec.Command("gcc", "-O2", "-fopenmp", "-x", "c", "-o", program, "-")
	build.Stdin = strings.NewReader(openMPSource)
	if out, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the OpenMP peer: %w\n%s", err, out)
	}

	const warmUp = 20 * time.Millisecond
	cmd := exec.Command(program, strconv.Itoa(s.items), strconv.Itoa(measure.StepsFor(s.each)), strconv.Itoa(int(warmUp)))
	cmd.Env, cmd.Stderr = append(os.Environ(), "OMP_NUM_THREADS="+strconv.Itoa(measure.CPUs())), os.Stderr
	pipe, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	out := bufio.NewReader(pipe)
	if _, err := out.ReadString('\n'); err != nil {
		return nil, errors.Join(err, cmd.Wait())
	}
	return func() error {
		var sum uint64
		err := cmd.Process.Signal(syscall.SIGTERM)
		if err == nil {
			_, err = fmt.Fscan(out, &own.Ops, &own.Elapsed, &own.CPU, &sum)
		}
		if want := s.part()(0, s.items); err == nil && sum != want {
			err = fmt.Errorf("a step gave %d, want %d", sum, want)
		}
		return errors.Join(err, cmd.Wait())
	}, nil
}
