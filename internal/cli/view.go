package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/config"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/snapshot"
)

// viewFlags are those of the commands that answer from a snapshot.
type viewFlags struct {
	selectionFlags
	catalog.Freshness
	refresh bool
	// ageGiven tells an explicit --max-age from the default.
	ageGiven func() bool
}

func (v *viewFlags) addTo(cmd *cobra.Command) {
	v.selectionFlags.addTo(cmd)
	durationFlag(cmd.Flags(), &v.MaxAge, "max-age", config.DefaultMaxAge, "use a cached snapshot younger than this `TIME`; UNIQUE_MAX_AGE sets the default")
	v.ageGiven = func() bool { return cmd.Flags().Changed("max-age") }
	cmd.Flags().BoolVar(&v.refresh, "refresh", false, "crawl again, whatever is cached")
	cmd.Flags().BoolVar(&v.Offline, "offline", false, "use the cached snapshot at any age, and make no request")
}

// withView calls show with the selected files. If some could not be listed, it
// shows the rest and returns an *api.IncompleteError.
func (p *picker) withView(ctx context.Context, v *viewFlags, folderArg []string, need snapshot.Need, show func(*catalog.View) error) error {
	if v.refresh && v.Offline {
		return usagef("--refresh and --offline contradict each other")
	}
	if v.refresh {
		v.MaxAge = 0
	} else if !v.ageGiven() {
		v.MaxAge = p.src.DefaultMaxAge()
		v.Behind = p.in.mode == atPrompt && p.out.Terminal
	}
	v.SaysAge = p.out.Terminal
	v.resolving.Fresh = v.Freshness
	selection, err := p.selection(ctx, &v.selectionFlags, folderArg...)
	if err != nil {
		return err
	}
	switch p.out.Format {
	case output.IDs:
		need = max(need, snapshot.Details)
	case output.JSON, output.JSONL, output.CSV:
		need = snapshot.Metadata
	}
	k, err := p.src.Open(ctx)
	if err != nil {
		return err
	}
	v.Need = need
	view, incomplete := k.Catalog.View(ctx, selection, v.Freshness)
	if view == nil || !api.Usable(incomplete) {
		return incomplete
	}
	if err := show(view); err != nil {
		return err
	}
	if warned := hintAtEmpty(p.out, selection, view.NonePass()) || warnOfTypes(p.out, selection); !warned && incomplete == nil {
		for _, hint := range metadata.Slips(view, selection.Rule) {
			p.out.Notef("hint: %s", hint)
		}
	}
	return incomplete
}
