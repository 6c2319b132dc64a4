package cli

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/config"
	"unique-cli/internal/kb/change"
)

func newProfile(d *deps) *cobra.Command {
	return parent("profile", "Save a server's settings, so that you need not give them each time", newProfileSave(d), newProfileList(d), newProfileUse(d), newProfileRemove(d))
}

func changeProfiles(ctx context.Context, changes *changer, action change.Action, what string, edit func(*config.Profiles) error) error {
	return changes.applyLocal(ctx, action, what, func(context.Context) error { return config.UpdateProfiles(edit) })
}

type profileSaveOptions struct {
	withoutKey bool
}

func newProfileSave(d *deps) *cobra.Command {
	var o profileSaveOptions
	cmd := &cobra.Command{
		Use:   "save NAME",
		Short: "Save the present settings under a name",
		Long: `Save the settings from the environment or --env-file under a name, in a file that only you can read.
With --no-key the key is left out, and comes from UNIQUE_API_KEY each time.
To use them without --profile NAME, run 'profile use NAME'.`,
		Example: "  unique-cli --env-file prod.env profile save prod\n  unique-cli profile use prod",
		Args:    takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runProfileSave(cmd.Context(), d.src, d.changes, d.out, d.maxRate, &o, args)
		},
	}
	cmd.Flags().BoolVar(&o.withoutKey, "no-key", false, "do not store the API key")
	return cmd
}

func runProfileSave(ctx context.Context, src *source.Opener, changes *changer, out *output.Printer, maxRate string, o *profileSaveOptions, args []string) error {
	if !src.HasSettings() {
		return usagef("a profile holds a server's settings, and --demo and --local have none")
	}
	settings, err := src.LoadSettings()
	if err != nil {
		return err
	}
	if _, err := settings.RootCAs(); err != nil {
		return err
	}
	if _, err := settings.WebApp(); err != nil {
		return err
	}
	if settings.CAFile != "" { // the profile must work in any directory
		if settings.CAFile, err = filepath.Abs(settings.CAFile); err != nil {
			return err
		}
	}
	settings.MaxRate = cmp.Or(maxRate, settings.MaxRate)
	if o.withoutKey {
		settings.Key = ""
	}
	var lacksDefault bool
	err = changeProfiles(ctx, changes, change.Save, "profile "+args[0]+" for "+settings.Base, func(p *config.Profiles) error {
		p.Saved[args[0]] = settings
		lacksDefault = p.Default == ""
		return nil
	})
	if err == nil && lacksDefault {
		out.Notef("to use it without --profile, run: profile use %s", args[0])
	}
	return err
}

func newProfileList(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the profiles, without their keys",
		Example: "  unique-cli profile list",
		Args:    takes(0, 0),
		RunE: func(*cobra.Command, []string) error {
			return runProfileList(d.out)
		},
	}
}

func runProfileList(out *output.Printer) error {
	type record struct {
		Name      string `json:"name"`
		Base      string `json:"apiBase"`
		UserID    string `json:"userId"`
		CompanyID string `json:"companyId"`
		Default   bool   `json:"default"`
		MaxAge    string `json:"maxAge,omitempty"`
		MaxRate   int    `json:"maxRate,omitempty"`
	}
	profiles, err := config.LoadProfiles()
	if err != nil {
		return err
	}
	var records []record
	for _, name := range profiles.Names() {
		s, _ := profiles.Get(name)
		records = append(records, record{name, s.Base, s.UserID, s.CompanyID, name == profiles.Default, s.MaxAge, s.RequestsPerMinute()})
	}
	if len(records) == 0 {
		out.Notef("there are no profiles: 'profile save NAME' makes one")
	}
	return output.Table(out, records, []string{"name", "apiBase", "userId", "companyId", "default"}, func(r record) []string {
		cells := []string{r.Name, r.Base, r.UserID, r.CompanyID}
		if r.Default {
			cells = append(cells, "(default)")
		}
		return cells
	})
}

func newProfileUse(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:         "use NAME",
		Short:       "Make a profile the default",
		Long:        "Make a profile the default. A setting in the environment takes precedence over the default profile,\nbut not over a profile named with --profile.",
		Example:     "  unique-cli profile use prod",
		Args:        takes(1, 1),
		Annotations: annotate(complete.Arguments(complete.Profile)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runProfileUse(cmd.Context(), d.changes, args)
		},
	}
}

func runProfileUse(ctx context.Context, changes *changer, args []string) error {
	return changeProfiles(ctx, changes, change.Save, "the default profile "+args[0], func(p *config.Profiles) error {
		p.Default = args[0]
		_, err := p.Get(args[0])
		return err
	})
}

func newProfileRemove(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:         "remove NAME",
		Short:       "Delete a profile",
		Example:     "  unique-cli profile remove prod",
		Args:        takes(1, 1),
		Annotations: annotate(complete.Arguments(complete.Profile)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runProfileRemove(cmd.Context(), d.changes, args)
		},
	}
}

func runProfileRemove(ctx context.Context, changes *changer, args []string) error {
	return changeProfiles(ctx, changes, change.Delete, "profile "+args[0], func(p *config.Profiles) error {
		_, err := p.Get(args[0])
		delete(p.Saved, args[0])
		if p.Default == args[0] {
			p.Default = ""
		}
		return err
	})
}
