package complete

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/config"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

func (c Completer) candidates(cmd *cobra.Command, s Slot, typed string) []shell.Candidate {
	switch s {
	case Command:
		return startingWith(typed, help.Subcommands(cmd))
	case LocalPath:
		return localCandidates(typed)
	case Profile:
		if profiles, err := config.LoadProfiles(); err == nil {
			return startingWith(typed, profiles.Names())
		}
		return nil
	case Folder, Target, Key, Pair, Filter:
		return c.remoteCandidates(s, typed)
	}
	return startingWith(typed, strings.Fields(string(s)))
}

// remoteCandidates gives what it has on any failure: a Tab is no place for an error.
func (c Completer) remoteCandidates(s Slot, typed string) []shell.Candidate {
	ctx, cancel := context.WithTimeout(context.Background(), completionTime)
	defer cancel()
	defer c.Console.Mute()()
	k, err := c.Open(ctx)
	if err != nil {
		return nil
	}
	if s == Filter {
		return filterCandidates(ctx, k, typed)
	}
	if s == Key || s == Pair {
		return metadataCandidates(ctx, k, s, typed)
	}
	dir, kind := typed[:strings.LastIndexByte(typed, '/')+1], entry.Either
	if s == Folder {
		kind = entry.Folders
	}
	entries, _ := k.Place.Children(ctx, target.Parse(dir+".", c.Origin), kind)
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.Name()
		if e.File == nil {
			names[i] += "/"
		}
	}
	candidates := prefixed(dir, startingWith(typed[len(dir):], names))
	for i, candidate := range candidates {
		if strings.HasPrefix(candidate.Value, "-") || strings.HasPrefix(candidate.Value, "%") {
			candidates[i].Value = "./" + candidate.Value // a name must not turn into a flag or a hit
		}
	}
	return candidates
}

func metadataCandidates(ctx context.Context, k *kb.KB, s Slot, typed string) []shell.Candidate {
	files, _ := k.Catalog.Sample(ctx)
	var names []string
	key, value, hasKey := strings.Cut(typed, "=")
	if hasKey {
		for _, count := range metadata.CountValues(files, key) {
			names = append(names, count.Value.Text())
		}
		return prefixed(key+"=", startingWith(value, names))
	}
	for _, count := range metadata.CountKeys(files) {
		if s == Pair {
			count.Key += "="
		}
		if typed != "" || !api.Stamped(strings.TrimSuffix(count.Key, "=")) {
			names = append(names, count.Key)
		}
	}
	return startingWith(typed, names)
}

// filterCandidates finishes the field or the value at the end of an expression.
func filterCandidates(ctx context.Context, k *kb.KB, typed string) (candidates []shell.Candidate) {
	gap, found := uql.FindGap(typed)
	if !found {
		return nil
	}
	offer := func(plain, spelled string) {
		if strings.HasPrefix(words.Fold(plain), words.Fold(gap.Begun)) {
			candidates = append(candidates, shell.Candidate{Value: gap.Before + spelled, Label: layout.Escape(spelled), Open: true, InQuotes: true})
		}
	}
	files, _ := k.Catalog.Sample(ctx)
	if gap.Key != "" {
		for _, count := range metadata.CountValues(files, gap.Key) {
			text := count.Value.Text()
			switch count.Type {
			case "text":
				offer(text, uql.SpellText(text))
			case "number", "boolean":
				offer(text, text)
			}
		}
		return candidates
	}
	for _, field := range []string{"type", "size", "created", "updated", "uri", "number(", "date(", "text("} {
		offer(field, field)
	}
	for _, count := range metadata.CountKeys(files) {
		if !count.Stamped || len(gap.Begun) > len("meta.") {
			offer("meta."+count.Key, uql.SpellKey(count.Key))
		}
	}
	return candidates
}

func localCandidates(typed string) []shell.Candidate {
	dir, start := filepath.Split(typed)
	entries, _ := os.ReadDir(localfiles.ExpandHome(dir) + ".")
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if info, err := os.Stat(localfiles.ExpandHome(dir) + name); err == nil && info.IsDir() {
			name += "/"
		}
		if start != "" || !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
	}
	return prefixed(dir, startingWith(start, names))
}

func startingWith(typed string, names []string) (candidates []shell.Candidate) {
	typed = words.Fold(typed)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if strings.HasPrefix(words.Fold(name), typed) {
			open := strings.HasSuffix(name, "/") || strings.HasSuffix(name, "=")
			candidates = append(candidates, shell.Candidate{Value: name, Label: layout.Escape(name), Open: open})
		}
	}
	return candidates
}

func prefixed(prefix string, candidates []shell.Candidate) []shell.Candidate {
	for i := range candidates {
		candidates[i].Value = prefix + candidates[i].Value
	}
	return candidates
}
