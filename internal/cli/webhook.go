package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/webhook"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/text/textfile"
)

func newWebhook(d *deps) *cobra.Command {
	cmd := parent("webhook", "Verify, receive and send the platform's events", newWebhookVerify(d), newWebhookListen(d), newWebhookSend(d))
	cmd.Long = `Verify, receive and send the platform's events.

The secret comes from UNIQUE_WEBHOOK_SECRET or --secret-file, never from an argument.`
	return cmd
}

type webhookFlags struct {
	secretFile string
	tolerance  time.Duration
}

func (w *webhookFlags) addSecretFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&w.secretFile, "secret-file", "", "read the secret from `FILE` instead of UNIQUE_WEBHOOK_SECRET")
}

func (w *webhookFlags) addToleranceFlag(cmd *cobra.Command) {
	durationFlag(cmd.Flags(), &w.tolerance, "tolerance", webhook.DefaultTolerance, "the `TIME` by which an event may be old or early; 0 checks no time")
}

func (w *webhookFlags) verifier() (webhook.Verifier, error) {
	value, err := secret(w.secretFile, "UNIQUE_WEBHOOK_SECRET")
	if err == nil && value == "" {
		err = errors.New("there is no secret: set UNIQUE_WEBHOOK_SECRET, or use --secret-file FILE")
	}
	return webhook.Verifier{Secret: value, Tolerance: w.tolerance}, err
}

// checkEndpoint accepts a web address, or none.
func checkEndpoint(flag, address string) error {
	if address == "" {
		return nil
	}
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return usagef("%s must be an address that starts with http:// or https://", flag)
	}
	return nil
}

type webhookVerifyOptions struct {
	webhookFlags
	signature string
	createdAt string
}

func newWebhookVerify(d *deps) *cobra.Command {
	var o webhookVerifyOptions
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check the signature and age of the raw body on standard input",
		Long: `Check the signature and age of the raw body on standard input. It exits 0, or 1 with the reason.

The time in the header must be fresh. That header is not signed, so if the body has a createdAt,
it must be fresh too.`,
		Example: `  unique-cli webhook verify --signature "$SIGNATURE" --created-at "$CREATED_AT" < body.json`,
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runWebhookVerify(cmd, d.in, d.out, &o)
		},
	}
	o.addSecretFlag(cmd)
	o.addToleranceFlag(cmd)
	cmd.Flags().StringVar(&o.signature, "signature", "", "the `HEX` in X-Unique-Signature (required)")
	cmd.Flags().StringVar(&o.createdAt, "created-at", "", "the `SECONDS` in X-Unique-Created-At (required)")
	return cmd
}

func runWebhookVerify(cmd *cobra.Command, in *input, out *output.Printer, o *webhookVerifyOptions) error {
	verifier, err := o.verifier()
	if err = cmp.Or(required(cmd, "signature", "created-at"), err); err != nil {
		return err
	}
	body, err := in.readStdin(cmd.Context(), webhook.MaxBodySize)
	if err != nil {
		return err
	}
	event, err := verifier.Verify(body, o.signature, o.createdAt, time.Now())
	if err != nil {
		return err
	}
	type verdict struct {
		Valid bool   `json:"valid"`
		ID    string `json:"id"`
		Event string `json:"event"`
	}
	return output.Table(out, []verdict{{true, event.ID, event.Name}}, []string{"valid", "id", "event"}, func(v verdict) []string {
		return []string{"valid", v.ID, v.Event}
	})
}

type webhookSendOptions struct {
	webhookFlags
	bodyFile string
	sender   webhook.Sender
}

func newWebhookSend(d *deps) *cobra.Command {
	var o webhookSendOptions
	cmd := &cobra.Command{
		Use:   "send [EVENT]",
		Short: "Sign and deliver a sample event, or a given body",
		Long: `Sign and deliver a sample event, or a given body, as the platform would. After a 3xx, a 429
or a 5xx it tries again, up to five times.

EVENT is one of these names, or its last parts, such as user-message.created:

  ` + strings.Join(webhook.Events(), "\n  "),
		Example: `  unique-cli webhook send user-message.created --to http://127.0.0.1:8093/
  unique-cli webhook send --body event.json --to http://127.0.0.1:5000/webhook`,
		Args:        takes(0, 1),
		Annotations: annotate(complete.Arguments(complete.Event())),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runWebhookSend(cmd, d.in, d.changes, d.console, &o, args)
		},
	}
	o.addSecretFlag(cmd)
	cmd.Flags().StringVar(&o.sender.URL, "to", "", "the endpoint's `URL` (required)")
	cmd.Flags().StringVar(&o.bodyFile, "body", "", "send this `FILE` byte for byte; - is standard input")
	durationFlag(cmd.Flags(), &o.sender.FirstDelay, "retry-delay", 500*time.Millisecond, "the `TIME` before the first retry; it doubles")
	return cmd
}

func runWebhookSend(cmd *cobra.Command, in *input, changes *changer, console *output.Console, o *webhookSendOptions, args []string) error {
	if err := cmp.Or(required(cmd, "to"), checkEndpoint("--to", o.sender.URL)); err != nil {
		return err
	}
	o.sender.Note = console.Note
	body, err := eventBody(cmd.Context(), in, args, o.bodyFile)
	if err != nil {
		return err
	}
	verifier, err := o.verifier()
	if err != nil {
		return err
	}
	delivery := webhook.Signed(verifier.Secret, body, time.Now())
	send := func(ctx context.Context) error { return o.sender.Send(ctx, delivery) }
	plan := change.Single(change.Send, cmp.Or(delivery.Event.Name, "the body"), send)
	plan.Steps[0].ID = delivery.Event.ID
	return changes.apply(cmd.Context(), plan)
}

func eventBody(ctx context.Context, in *input, args []string, file string) ([]byte, error) {
	var name string
	var known bool
	if len(args) > 0 {
		name, known = webhook.FullName(args[0])
	}
	switch {
	case !known && (file == "" || name != ""):
		return nil, usagef("give --body FILE, or one of these events: %s", strings.Join(webhook.Events(), ", "))
	case file == "-":
		return in.readStdin(ctx, webhook.MaxBodySize)
	case file != "":
		f, err := os.Open(localfiles.ExpandHome(file))
		if err != nil {
			return nil, err
		}
		defer f.Close()
		body, err := textfile.ReadAll(f, webhook.MaxBodySize)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		return body, nil
	}
	return webhook.Sample(name, time.Now())
}
