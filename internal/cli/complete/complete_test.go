package complete

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/kbtest"
)

func newTree() *cobra.Command {
	root := &cobra.Command{Use: "unique-cli"}
	for name, slots := range map[string][]Slot{"cd": {Folder}, "read": {Target}, "upload": {LocalPath, Folder}} {
		root.AddCommand(&cobra.Command{Use: name, Annotations: Arguments(slots...), Run: func(*cobra.Command, []string) {}})
	}
	root.PersistentFlags().StringP("folder", "f", "", "")
	root.PersistentFlags().Bool("verbose", false, "")
	return root
}

func newCompleter(k *kb.KB, err error) Completer {
	return Completer{
		Open:    func(context.Context) (*kb.KB, error) { return k, err },
		Console: output.NewConsole(io.Discard, nil),
		Origin:  target.ShellWord,
	}
}

func withDocuments(t *testing.T) Completer {
	fixture := kbtest.Start(t, "/Annual Reports/Q1 plan.txt", "/Annual Reports/Q2 plan.txt", "/Annual Reports/Old/a.txt", "/Übersicht/b.txt", "/-drafts/c.txt", "/%1/d.txt")
	return newCompleter(fixture.KB, nil)
}

func offered(completer Completer, before, typed string) (values []string) {
	for _, candidate := range completer.AtPrompt(newTree(), strings.Fields(before), typed) {
		values = append(values, candidate.Value)
	}
	return values
}

func TestPathsCompleteInAnyCaseAndWithSpaces(t *testing.T) {
	completer := withDocuments(t)
	for _, c := range []struct {
		before, typed string
		want          []string
	}{
		{"read", "/ann", []string{"/Annual Reports/"}},
		{"read", "ANNUAL r", []string{"Annual Reports/"}},
		{"read", "/üb", []string{"/Übersicht/"}},
		{"read", "/Annual Reports/q", []string{"/Annual Reports/Q1 plan.txt", "/Annual Reports/Q2 plan.txt"}},
		{"read", "/Annual Reports/q1 P", []string{"/Annual Reports/Q1 plan.txt"}},
		{"read", "/Reports", nil},
		{"read", "/Missing/", nil},
		{"cd", "/Annual Reports/", []string{"/Annual Reports/Old/"}},
		{"read -f", "/Annual Reports/", []string{"/Annual Reports/Old/"}},
		{"read", "--folder=/ann", []string{"--folder=/Annual Reports/"}},
		{"upload --verbose a.txt", "/ann", []string{"/Annual Reports/"}},
	} {
		if got := offered(completer, c.before, c.typed); !slices.Equal(got, c.want) {
			t.Errorf("%s %q: got %q, want %q", c.before, c.typed, got, c.want)
		}
	}
}

func TestNamesDoNotTurnIntoFlagsOrHits(t *testing.T) {
	want := []string{"./%1/", "./-drafts/", "Annual Reports/", "Übersicht/"}
	if got := offered(withDocuments(t), "cd", ""); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLocalPathsHideDotFilesUntilTheDotIsTyped(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("My Files", 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{".hidden", filepath.Join("My Files", "Tax 2024.txt")} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for typed, want := range map[string]string{"": "My Files/", "my f": "My Files/", ".": ".hidden", "My Files/tax ": "My Files/Tax 2024.txt"} {
		if got := offered(Completer{}, "upload", typed); !slices.Equal(got, []string{want}) {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}

func TestSourceThatFailsToOpenOffersNothing(t *testing.T) {
	if got := offered(newCompleter(nil, errors.New("no settings")), "read", "/"); got != nil {
		t.Errorf("got %q", got)
	}
}

func TestUsersShellAddsASpaceAfterAFileButNotAFolder(t *testing.T) {
	root := newTree()
	withDocuments(t).Register(root)
	read, _, err := root.Find([]string{"read"})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		typed, want string
		directive   cobra.ShellCompDirective
	}{
		{"/ann", "/Annual Reports/", cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace},
		{"/Annual Reports/q1", "/Annual Reports/Q1 plan.txt", cobra.ShellCompDirectiveNoFileComp},
	} {
		got, directive := read.ValidArgsFunction(read, nil, c.typed)
		if !slices.Equal(got, []string{c.want}) || directive != c.directive {
			t.Errorf("%q: got %q and %d, want %q and %d", c.typed, got, directive, c.want, c.directive)
		}
	}
}
