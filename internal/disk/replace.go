package disk

import (
	"fmt"
	"time"
)

const (
	// patience is how long another program may keep a file from being replaced. A virus scanner,
	// or another run of ours that reads the file, is done by then; Word never is.
	patience   = 2 * time.Second
	retryDelay = 20 * time.Millisecond
)

// Replace runs rename, which puts a new file in the place of path. Windows refuses that
// while any program has either file open, so there it tries again for a moment.
func Replace(path string, rename func() error) error {
	deadline := time.Now().Add(patience)
	for {
		err := rename()
		refusal := refusalInUse(err)
		if refusal == nil {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s cannot be replaced: it is open in another program, or read-only (%w)", path, refusal)
		}
		time.Sleep(retryDelay)
	}
}
