package source

import (
	"cmp"
	"sync/atomic"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/config"
)

// Keeper holds the open session from one command to the next. It must be closed.
type Keeper struct {
	Version string
	Console *output.Console

	session *Session
	verbose atomic.Bool
	// rateFlag is the --max-rate of the running command.
	rateFlag atomic.Pointer[string]
	// paced is set once requests are held back, by the server or by a rate.
	paced atomic.Bool
}

// Begin takes the flags that may differ for each command of a shell.
func (k *Keeper) Begin(verbose bool, maxRate string) {
	k.verbose.Store(verbose)
	k.rateFlag.Store(&maxRate)
}

// IsPaced reports that requests have been held back, so that a job may take long.
func (k *Keeper) IsPaced() bool { return k.paced.Load() }

// Close ends the session, if there is one.
func (k *Keeper) Close() {
	if k.session == nil {
		return
	}
	k.session.KB.Close()
	if k.session.Store != nil {
		_ = k.session.Store.Close() // every write is on disk already
	}
	k.session = nil
}

// rateFor gives the most requests a minute for the running command, or 0 for no limit.
func (k *Keeper) rateFor(settings config.Settings) int {
	if flag := k.rateFlag.Load(); flag != nil {
		settings.MaxRate = cmp.Or(*flag, settings.MaxRate)
	}
	rate := settings.RequestsPerMinute()
	if rate > 0 {
		k.paced.Store(true)
	}
	return rate
}

func (k *Keeper) log(line string) {
	if k.verbose.Load() {
		k.Console.Note(line)
	}
}
