package scratch_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

func Example() {
	err := scratch.Run(func(ctx context.Context, temp string) error {
		dir := filepath.Join(temp, "copy")
		if err := scratch.CopyModule(ctx, dir, "go.uber.org/goleak"); err != nil {
			return err
		}
		path, err := scratch.Go(dir, "list", "-m").Output(ctx)
		fmt.Println(path)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: go.uber.org/goleak
}

func TestAFailedCopyLeavesNothingBehind(t *testing.T) {
	var used string
	err := scratch.Run(func(ctx context.Context, temp string) error {
		used = temp
		err := scratch.CopyModule(ctx, filepath.Join(temp, "copy"), "example.test/not/required")
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("%v is left", left)
		}
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "not a known dependency") {
		t.Errorf("the error is %v", err)
	}
	if _, err := os.Stat(used); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%s is still there (error: %v)", used, err)
	}
}

func TestCheckoutHoldsTheCommand(t *testing.T) {
	dir, err := scratch.Checkout(t.Context())
	if err == nil {
		_, err = os.Stat(filepath.Join(dir, "cmd", "schedsync"))
	}
	if err != nil {
		t.Error(err)
	}
}

func TestFailureQuotesOnlyTheEndOfLongOutput(t *testing.T) {
	out := scratch.Outcome{Stderr: []byte(strings.Repeat("noise\n", 1000) + "the cause\n"), Status: 2}
	got := scratch.Go("", "build").Under("schedsync", "check", "-json").Failure(out).Error()
	if !strings.HasPrefix(got, "schedsync check -json -- go build: exit status 2\n(971 lines left out)\n") || !strings.HasSuffix(got, "the cause\n") {
		t.Errorf("the error is:\n%s", got)
	}
}
