package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/uql"
)

type filterOptions struct {
	selectionFlags
	asExpression bool
}

func newFilter(d *deps) *cobra.Command {
	var o filterOptions
	cmd := &cobra.Command{
		Use:   "filter [JSON | @FILE]",
		Short: "Translate between the expressions of -w and UniqueQL",
		Long: `Print the UniqueQL JSON for the selection flags, for an SDK call or a smart rule.
It says on standard error if part of the selection runs on the client.
Given JSON as its argument, or with --expr, it prints the expression for -w instead.

An expression joins tests with and, or, not and brackets:
  fields  meta.KEY, type, size, created, updated, uri; and for metadata
          that is stored as text, number(meta.KEY) and date(meta.KEY)
  tests   = != < <= > >=, in ["a", "b"], contains "x", like "x%",
          is null, is empty, any (EXPR)
  values  "text", "pdf" for a type, 12.5, 20KB, true, 2025-01-31,
          and <T-7> for seven days ago`,
		SuggestFor: []string{"where"},
		Example: `  unique-cli filter -f /Finance -w 'meta.year = "2025" or type = "pdf"'
  unique-cli filter '{"department":"Legal"}'`,
		Args:        takes(0, 1),
		Annotations: annotate(help.MainFlags("folder metadata where in expr")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runFilter(cmd.Context(), d.src, d.pick, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	cmd.Flags().BoolVar(&o.asExpression, "expr", false, "print the expression, not the JSON")
	return cmd
}

func runFilter(ctx context.Context, src *source.Opener, pick *picker, out *output.Printer, o *filterOptions, args []string) error {
	if len(args) == 1 && !strings.ContainsAny(strings.TrimSpace(args[0])[:1], "{@") {
		return usagef("the argument must be JSON or @FILE: for an expression, use -w")
	}
	o.filters = append(o.filters, args...)
	selection, err := pick.selection(ctx, &o.selectionFlags)
	if err = cmp.Or(err, onlyJSON(out)); err != nil {
		return err
	}
	warnOfTypes(out, selection)
	hintAtEmpty(out, selection, true)
	rule := selection.Rule
	// Only a folder needs a knowledge base.
	if len(selection.Folders) > 0 || selection.NoRecurse || src.Session() != nil {
		k, err := src.Open(ctx)
		if err != nil {
			return err
		}
		if rule, err = selection.AsRule(ctx, k.Place); err != nil {
			return err
		}
	}
	wider, exact := rule.ForServer()
	switch {
	case rule.SelectsAll():
		return usagef("there is no condition to print: give -f, -m, -w or --filter")
	case o.asExpression || (len(args) == 1 && out.Format == output.Text):
		out.Linef("%s", rule)
		return nil
	case wider.SelectsNone():
		out.Notef("this selects no file. UniqueQL cannot say that directly, so the rule asks for a key to be both null and not null")
		output.Object(out, contradiction())
	case wider.SelectsAll():
		out.Line("null")
	default:
		output.Object(out, wider)
	}
	if !exact {
		out.Notef("this JSON selects more than you asked for: the server cannot express all of it, so unique-cli checks this on the client: %s", rule.ClientPart())
	}
	return nil
}

func contradiction() uql.Rule {
	return uql.All(uql.Test("contentId", uql.IsNull, nil), uql.Test("contentId", uql.IsNotNull, nil))
}
