package cli

import (
	"encoding/json"
	"strings"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/uql"
)

// warnOfTypes names the comparisons that met a value of another type. It reports whether it said anything.
func warnOfTypes(out *output.Printer, sel selection.Selection) bool {
	warnings := sel.Checker.Warnings()
	for _, line := range warnings {
		out.Notef("%s", line)
	}
	return len(warnings) > 0
}

// hintAtEmpty explains an empty result, such as that of -m year=2021 -m year=2022. It reports whether it said anything.
func hintAtEmpty(out *output.Printer, sel selection.Selection, isEmpty bool) bool {
	hint, found := sel.Rule.EmptyHint()
	if found && isEmpty {
		out.Notef("%s", hint)
	}
	return found && isEmpty
}

// hintAtTypes names the commonest reason for finding nothing. It is a guess, for
// when the server did the filtering and we have not seen the metadata.
func hintAtTypes(out *output.Printer, s *selectionFlags, rule uql.Rule) {
	for _, pair := range s.metadata {
		key, value, _ := strings.Cut(pair, "=")
		var typed any
		if json.Unmarshal([]byte(value), &typed) != nil {
			continue
		}
		switch typed.(type) {
		case float64:
			out.Notef("hint: -m compares text; -w '%s' compares a number", uql.Test(key, uql.Equals, json.Number(value)))
			return
		case bool:
			out.Notef("hint: -m compares text; -w '%s' compares a boolean", uql.Test(key, uql.Equals, typed))
			return
		}
	}
	for _, test := range rule.Tests() {
		if _, isNumber := test.Value.(json.Number); isNumber && test.Field == uql.Meta && test.As == uql.AsStored {
			converted := test
			converted.As = uql.AsNumber
			out.Notef("hint: %s compares a number, and never matches digits stored as text; %s reads those too", test, converted)
			return
		}
	}
}
