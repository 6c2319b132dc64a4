package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/cli/webhook"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/shell"
)

const (
	defaultQueueSize = 256
	// maxQueueSize bounds the queue, whose slots are all allocated at the start.
	maxQueueSize = 100_000
	// eventReadTimeout ends a request whose body stalls, and so frees its memory.
	eventReadTimeout = 30 * time.Second
	// firstForwardDelay is short, because later events wait while one is tried again.
	firstForwardDelay = 100 * time.Millisecond
)

type listenOptions struct {
	webhookFlags
	address, forwardTo, command string
	events                      []string
	queueSize                   int
}

func newWebhookListen(d *deps) *cobra.Command {
	var o listenOptions
	cmd := &cobra.Command{
		Use:   "listen",
		Short: "Receive events, and print each as a line of JSON",
		Long: `Receive events on any path, and print each verified one as a line of JSON.

It answers at once, handles events in order, and drops repeats of an event id. With a full queue it
answers 503, so that the platform tries again. A signed event that is too old or cannot be read is
dropped with a note. It still gets a 200, since a 4xx would end the subscription.

Ctrl-C finishes the accepted events first. A second Ctrl-C ends --exec and its children.
An ingestion event marks the cached snapshots as old.`,
		Example: `  unique-cli webhook listen --listen 127.0.0.1:8093
  unique-cli webhook listen --events user-message.created --exec ./answer.sh`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runWebhookListen(cmd.Context(), d.out, d.console, d.streams, d.dryRun, o)
		},
	}
	o.addSecretFlag(cmd)
	o.addToleranceFlag(cmd)
	cmd.Flags().StringVar(&o.address, "listen", "127.0.0.1:8093", "the `ADDRESS` to listen on; port 0 picks one")
	cmd.Flags().StringSliceVar(&o.events, "events", nil, "handle only these `NAMES`, separated by commas")
	cmd.Flags().StringVar(&o.forwardTo, "forward-to", "", "also post each event, with its signature, to this `URL`")
	cmd.Flags().StringVar(&o.command, "exec", "", "run this `COMMAND` in your shell with each event on its standard input")
	cmd.Flags().IntVar(&o.queueSize, "queue", defaultQueueSize, "let at most `N` events wait")
	return cmd
}

func runWebhookListen(ctx context.Context, out *output.Printer, console *output.Console, streams Streams, dryRun bool, o listenOptions) error {
	if err := cmp.Or(checkEndpoint("--forward-to", o.forwardTo), expandEventNames(out, o.events), onlyJSON(out)); err != nil {
		return err
	}
	if o.queueSize < 1 || o.queueSize > maxQueueSize {
		return usagef("--queue must be from 1 to %d", maxQueueSize)
	}
	verifier, err := o.verifier()
	if err != nil {
		return err
	}
	return listenForEvents(ctx, out, console, streams, dryRun, verifier, o)
}

// expandEventNames replaces each short name in events with the full one.
func expandEventNames(out *output.Printer, events []string) error {
	for i, name := range events {
		var known bool
		events[i], known = webhook.FullName(strings.TrimSpace(name))
		switch {
		case known:
		case strings.HasPrefix(events[i], "unique."): // the platform may send events that we do not know
			out.Notef("warning: %s is not an event that unique-cli knows; check its spelling", events[i])
		default:
			return usagef("unknown event %q: give a full name, such as %s", name, webhook.Events()[0])
		}
	}
	return nil
}

func listenForEvents(ctx context.Context, out *output.Printer, console *output.Console, streams Streams, dryRun bool, verifier webhook.Verifier, o listenOptions) error {
	socket, err := listen(ctx, o.address)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	handling, stopWatching := untilSecondSignal(ctx)
	defer stopWatching()
	reports := newReportQueue(console)
	defer reports.close()
	listener := webhook.Listen(verifier, o.queueSize, func(d webhook.Delivery) {
		if d.Event.IsIngestion() {
			outdateSnapshots(console)
		}
		if len(o.events) > 0 && !slices.Contains(o.events, d.Event.Name) {
			return
		}
		output.Object(out, json.RawMessage(d.Body))
		if out.Flush() != nil {
			stop() // nobody reads the events any more
		}
		if !dryRun && handling.Err() == nil {
			passOn(handling, console, streams, d, o)
		}
	}, reports.note)
	console.Note(fmt.Sprintf("listening on http://%s", socket.Addr()))
	err = serveUntilDone(ctx, socket, listener, eventReadTimeout)
	listener.Close()
	return cmp.Or(err, handling.Err())
}

// untilSecondSignal gives a context that outlives ctx, and ends at the second Ctrl-C or SIGTERM.
// It watches from the start: otherwise a quick second signal would end us before we end --exec.
// A third signal ends the program, even if it is stuck writing its output.
func untilSecondSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	const signalsToGiveUp = 2
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	signals := make(chan os.Signal, signalsToGiveUp)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		defer cancel()
		for range signalsToGiveUp {
			select {
			case <-signals:
			case <-ctx.Done():
			}
		}
	}()
	return ctx, cancel
}

// passOn forwards an event, and runs --exec for it.
func passOn(ctx context.Context, console *output.Console, streams Streams, d webhook.Delivery, o listenOptions) {
	if o.forwardTo != "" {
		sender := webhook.Sender{URL: o.forwardTo, FirstDelay: firstForwardDelay, Note: console.Note}
		if err := sender.Send(ctx, d); err != nil {
			console.Error(fmt.Errorf("%s was not forwarded: %w", d.Event.ID, err))
		}
	}
	if o.command != "" {
		if err := runHandler(ctx, streams, o.command, d.Body); err != nil {
			console.Error(fmt.Errorf("--exec failed for %s: %w", d.Event.ID, err))
		}
	}
}

func runHandler(ctx context.Context, streams Streams, command string, body []byte) error {
	child := shell.Shielded(command)
	child.Stdin = bytes.NewReader(body)
	// Its output goes to standard error, so that standard output stays one event a line.
	child.Stdout = streams.Err
	child.Stderr = streams.Err
	child.WaitDelay = time.Second // its own children may hold the input open
	if err := child.Start(); err != nil {
		return err
	}
	callOffKill := context.AfterFunc(ctx, func() { _ = shell.KillGroup(child) })
	defer callOffKill()
	return child.Wait()
}

// outdateSnapshots marks the caches of all users. An event names one user, but others see the file too.
func outdateSnapshots(console *output.Console) {
	caches, _ := os.ReadDir(source.SnapshotsDir())
	for _, cache := range caches {
		if err := (snapshot.Cache{Dir: filepath.Join(source.SnapshotsDir(), cache.Name())}).MarkStale(); err != nil {
			console.Error(fmt.Errorf("a cached snapshot could not be marked as old: %w", err))
		}
	}
}
