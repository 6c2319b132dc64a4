package cli

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/url"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/doctor"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/text/words"
)

func newDoctor(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check the settings, and what we assume of the server",
		Long: `Check the settings and the connection, then try what unique-cli assumes of the platform
on your own files, and report each point. It only reads, and exits 1 if a point fails.`,
		Example: "  unique-cli doctor",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runDoctor(cmd.Context(), d.src, d.out)
		},
	}
}

func runDoctor(ctx context.Context, src *source.Opener, out *output.Printer) error {
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	checks, failure := doctor.Diagnose(ctx, k, out.Count)
	if failure != nil {
		checks = []doctor.Check{{Name: "connection", Status: doctor.Differs, Detail: failure.Error()}}
	}
	checks = slices.Insert(checks, 0, settingsCheck(src.Session()))
	if guard := src.Session().Guard; guard != nil {
		checks = slices.Insert(checks, 1, doctor.Check{Name: "scope", Status: doctor.Holds, Detail: guard.Describe(ctx) + ", from " + scope.File})
	}
	if session := src.Session(); session.HasSettings {
		// A cache that fails makes no result wrong, so it does not fail the command.
		if err := source.CheckCache(session.Settings); err != nil {
			checks = append(checks, doctor.Check{Name: "cache", Status: doctor.Untested, Detail: err.Error()})
		}
	}
	err = output.All(out, slices.Values(checks), []string{"name", "status", "detail"}, func() {
		for _, check := range checks {
			if check.Detail != "" {
				check.Name += ": " + check.Detail
			}
			out.Reportf("%-8s %s", check.Status, check.Name)
		}
	})
	if failed := slices.DeleteFunc(checks, func(check doctor.Check) bool { return check.Status != doctor.Differs }); len(failed) > 0 {
		failure = cmp.Or(failure, fmt.Errorf("this server differs from what unique-cli assumes in %s: do not rely on what is affected", words.Count(len(failed), "point")))
	}
	return cmp.Or(err, failure)
}

func settingsCheck(s *source.Session) doctor.Check {
	detail := fmt.Sprintf("%s, as %s of %s", s.Title, s.Settings.UserID, s.Settings.CompanyID)
	switch base, _ := url.Parse(s.Settings.Base); {
	case !s.HasSettings:
	case s.Settings.Key == "":
		detail += ", without a key"
	case base.Scheme == "http" && base.Hostname() != "localhost" && !net.ParseIP(base.Hostname()).IsLoopback():
		detail += ", with a key that travels unencrypted"
	default:
		detail += ", with a key"
	}
	return doctor.Check{Name: "settings", Status: doctor.Holds, Detail: detail}
}
