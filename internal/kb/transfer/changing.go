package transfer

import (
	"context"
	"errors"
	"os"
	"time"

	"unique-cli/internal/disk/localfiles"
)

// ErrChanged ends an upload whose bytes may be a mix of old and new ones.
var ErrChanged = errors.New("it kept changing while it was sent, so it is not stored; try again when nothing writes to it")

// CheckUnchanged is the Check of an upload from a file that had this stamp before its first byte was read.
func CheckUnchanged(f *os.File, stamp localfiles.Stamp) func() error {
	return func() error {
		info, err := f.Stat()
		if err == nil && localfiles.StampOf(info) != stamp {
			return ErrChanged
		}
		return err
	}
}

// RetryIfChanged sends a file a few times at most, and gives its writer a moment to end in between.
func RetryIfChanged(ctx context.Context, send func(isRetry bool) error) error {
	const (
		mostTries = 3
		pause     = 500 * time.Millisecond
	)
	err := send(false)
	for tries := 1; tries < mostTries && errors.Is(err, ErrChanged); tries++ {
		select {
		case <-time.After(pause):
			err = send(true)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return err
}
