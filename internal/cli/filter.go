package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/uql"
)

func (c *call) newFilter() *cobra.Command {
	var flags selectionFlags
	var asExpression bool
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
			if len(args) == 1 && !strings.ContainsAny(strings.TrimSpace(args[0])[:1], "{@") {
				return usagef("the argument must be JSON or @FILE: for an expression, use -w")
			}
			flags.filters = append(flags.filters, args...)
			selection, err := c.selection(cmd.Context(), &flags)
			if err = cmp.Or(err, c.onlyJSON()); err != nil {
				return err
			}
			c.warnOfTypes(selection)
			c.hintAtEmpty(selection, true)
			rule := selection.Rule
			// Only a folder needs a knowledge base.
			if len(selection.Folders) > 0 || selection.NoRecurse || c.source.Session() != nil {
				k, err := c.source.Open(cmd.Context())
				if err != nil {
					return err
				}
				if rule, err = selection.AsRule(cmd.Context(), k.Place); err != nil {
					return err
				}
			}
			wider, exact := rule.ForServer()
			switch {
			case rule.SelectsAll():
				return usagef("there is no condition to print: give -f, -m, -w or --filter")
			case asExpression || (len(args) == 1 && c.out.Format == output.Text):
				c.out.Linef("%s", rule)
				return nil
			case wider.SelectsNone():
				c.out.Notef("this selects no file. UniqueQL cannot say that directly, so the rule asks for a key to be both null and not null")
				output.Object(c.out, contradiction())
			case wider.SelectsAll():
				c.out.Line("null")
			default:
				output.Object(c.out, wider)
			}
			if !exact {
				c.out.Notef("this JSON selects more than you asked for: the server cannot express all of it, so unique-cli checks this on the client: %s", rule.ClientPart())
			}
			return nil
		},
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVar(&asExpression, "expr", false, "print the expression, not the JSON")
	return cmd
}

func contradiction() uql.Rule {
	return uql.All(uql.Test("contentId", uql.IsNull, nil), uql.Test("contentId", uql.IsNotNull, nil))
}
