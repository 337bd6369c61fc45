//go:build schedsync_debug && !purego && (amd64 || arm64)

package rt

import "testing"

func TestStartUpChecksPassOnThisRelease(t *testing.T) {
	if idWord < 0 || !framesWork {
		t.Errorf("idWord = %d, framesWork = %v: the debug build is on its slow fallback", idWord, framesWork)
	}
}

func TestGoroutineIDFallsBack(t *testing.T) {
	want := GoroutineID()
	defer func(word int) { idWord = word }(idWord)
	idWord = -1
	if got := GoroutineID(); got != want {
		t.Errorf("the fallback says %d, want %d", got, want)
	}
}
