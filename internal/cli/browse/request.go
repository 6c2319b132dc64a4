package browse

import (
	"context"

	tea "charm.land/bubbletea/v2"
)

// request is a question of which only the latest asking counts.
type request struct {
	serial int
	cancel context.CancelFunc
}

// job runs behind the screen, and must not touch the model. The function that it returns may.
type job func(ctx context.Context) (apply func())

// reply is the message with which a job ends.
type reply struct {
	to     *request
	serial int
	apply  func()
}

// start cancels the job before.
func (r *request) start(ctx context.Context, work job) tea.Cmd {
	r.stop()
	ctx, r.cancel = context.WithCancel(ctx)
	serial := r.serial
	return func() tea.Msg { return reply{to: r, serial: serial, apply: work(ctx)} }
}

func (r *request) stop() {
	r.serial++
	if r.cancel != nil {
		r.cancel()
	}
}

// deliver drops a late reply, so that it never replaces a newer one.
func (r reply) deliver() {
	if r.serial == r.to.serial && r.apply != nil {
		r.apply()
	}
}
