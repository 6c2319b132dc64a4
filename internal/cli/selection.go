package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/textfile"
	"unique-cli/internal/uql"
)

// selectionFlags are the same on every command that selects files.
type selectionFlags struct {
	folders, in, metadata, where, filters []string
	noRecurse                             bool
	// readsOnly is set by a command that changes nothing, and so need not stop for a doubt about types.
	readsOnly bool
	// resolving says how the targets of --in are resolved.
	resolving catalog.SetOptions
	// severalFolders allows -f more than once.
	severalFolders bool
}

func (s *selectionFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarP((*repeatedFlag)(&s.folders), "folder", "f", "only `FOLDER` and all below it (default: the current folder)")
	flags.Var((*repeatedFlag)(&s.in), "in", "only `TARGET`: a file, folder, pattern, %* for the last results, or - for a pipe; repeatable")
	flags.BoolVar(&s.noRecurse, "no-recurse", false, "only the folder's own files")
	flags.VarP((*repeatedFlag)(&s.metadata), "metadata", "m", "only files with metadata `KEY=VALUE`; repeatable")
	flags.VarP((*repeatedFlag)(&s.where), "where", "w", "only files that match `EXPR`, such as 'type = \"pdf\" and size > 1MB'; see 'help filter'")
	flags.Var((*repeatedFlag)(&s.filters), "filter", "only files that match a UniqueQL rule, as `JSON` or @FILE")
}

// addRepeatableTo is addTo for a command that can look in several folders at once.
func (s *selectionFlags) addRepeatableTo(cmd *cobra.Command) {
	s.addTo(cmd)
	s.allowSeveralFolders(cmd)
}

func (s *selectionFlags) allowSeveralFolders(cmd *cobra.Command) {
	s.severalFolders = true
	cmd.Flags().Lookup("folder").Usage = "only `FOLDER` and all below it; repeatable (default: the current folder)"
}

func (s *selectionFlags) given() bool {
	return len(s.folders)+len(s.in)+len(s.metadata)+len(s.where)+len(s.filters) > 0 || s.noRecurse
}

// selection reads the flags, and resolves --in. folderArg is the command's FOLDER argument, if it has one.
func (p *picker) selection(ctx context.Context, s *selectionFlags, folderArg ...string) (selection.Selection, error) {
	p.folderFlags = p.in.parseTargets(s.folders)
	sel, err := s.parse(slices.Concat(p.folderFlags, p.in.parseTargets(folderArg)))
	if err != nil || len(s.in) == 0 {
		return sel, err
	}
	k, targets, err := p.openWithTargets(ctx, s.in)
	if err != nil {
		return sel, err
	}
	sel.In, err = k.Catalog.NewSet(ctx, targets, s.resolving)
	if sel.In.IsEmpty() && p.in.wasRead {
		p.out.Notef("the list on standard input is empty, so no file is selected")
	}
	return sel, err
}

// parse makes no request.
func (s *selectionFlags) parse(folders []target.Target) (selection.Selection, error) {
	sel := selection.Selection{NoRecurse: s.noRecurse}
	if len(folders) > 1 && !s.severalFolders {
		return sel, usagef("name one folder, not %s and %s", folders[0], folders[1])
	}
	sel.Folders = folders
	var rules []uql.Rule
	for _, pair := range s.metadata {
		key, value, ok := strings.Cut(pair, "=")
		if !ok || strings.TrimSpace(key) == "" {
			return sel, usagef("-m takes KEY=VALUE, not %.60q; to compare, use -w, as in -w 'meta.amount > 400000'", pair)
		}
		if value == "" {
			return sel, usagef("-m %s has an empty value; is a shell variable unset? For empty text, use -w '%s'", pair, uql.Test(key, uql.Equals, ""))
		}
		rules = append(rules, uql.Test(key, uql.Equals, value))
	}
	now := time.Now()
	for _, expression := range s.where {
		rule, err := uql.Parse(expression, now)
		if err != nil {
			return sel, usagef("--where: %w", err)
		}
		rules = append(rules, rule)
	}
	for _, filter := range s.filters {
		rule, err := parseFilter(filter, now)
		if err != nil {
			return sel, usagef("--filter: %w", err)
		}
		rules = append(rules, rule)
	}
	sel.Rule = uql.All(rules...)
	sel.Checker = uql.NewChecker(sel.Rule)
	return sel, nil
}

func parseFilter(filter string, now time.Time) (uql.Rule, error) {
	path, inFile := strings.CutPrefix(filter, "@")
	if !inFile {
		return uql.ParseJSON(filter, now)
	}
	text, err := textfile.ReadFile(localfiles.ExpandHome(path), uql.MaxSize)
	if err != nil {
		return uql.Rule{}, err
	}
	if text.Guessed {
		return uql.Rule{}, fmt.Errorf("%s is neither UTF-8 nor UTF-16, so its accents are uncertain: save it as UTF-8", path)
	}
	return uql.ParseJSON(text.Content, now)
}
