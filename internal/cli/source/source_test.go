package source

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, args ...string) *Flags {
	t.Helper()
	flags := &Flags{}
	set := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.AddTo(set)
	set.DurationVar(&flags.Timeout, "timeout", time.Minute, "")
	must(t, set.Parse(args))
	return flags
}

// newKeeper hides the developer's own settings, which could name a real server.
func newKeeper(t *testing.T, notes io.Writer) *Keeper {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "UNIQUE_") {
			t.Setenv(name, "")
		}
	}
	for _, name := range []string{"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"} {
		t.Setenv(name, t.TempDir())
	}
	keeper := &Keeper{Console: output.NewConsole(notes, nil)}
	t.Cleanup(keeper.Close)
	return keeper
}

func listRoot(t *testing.T, opener *Opener) []string {
	t.Helper()
	k, err := opener.Open(t.Context())
	must(t, err)
	entries, err := k.Place.Children(t.Context(), target.Parse("/", target.Argument), entry.Either)
	must(t, err)
	return slices.Sorted(slices.Values(kbtest.Paths(entries)))
}

func TestFlagsChooseTheSource(t *testing.T) {
	for _, c := range []struct {
		args      string
		isServer  bool
		directory string
	}{
		{"", true, ""},
		{"--profile work", true, ""},
		{"--env-file work.env", true, ""},
		{"--demo", false, ""},
		{"--demo=false", true, ""},
		{"--local docs", false, "docs"},
	} {
		flags := parse(t, strings.Fields(c.args)...)
		if flags.HasSettings() != c.isServer || flags.HasStore() == c.isServer || flags.Directory() != c.directory {
			t.Errorf("%q: settings %v, store %v, directory %q", c.args, flags.HasSettings(), flags.HasStore(), flags.Directory())
		}
	}
}

func TestOnlyFlagsThatConflictAreRefused(t *testing.T) {
	for _, c := range []struct {
		args           string
		readsDocuments bool
		refusal        string
	}{
		{"", false, ""},
		{"--profile work --env-file work.env", false, ""},
		{"--local docs --convert --encoding windows-1251", false, ""},
		{"--convert", true, ""},
		{"--demo --local docs", false, "choose one source"},
		{"--demo --profile work", false, "choose one source"},
		{"--local docs --env-file work.env", false, "choose one source"},
		{"--timeout 0", false, "--timeout must be more than 0"},
		{"--convert", false, "a server reads its documents itself"},
		{"--encoding windows-1251", false, "a server reads its documents itself"},
		{"--demo --encoding klingon", false, "klingon"},
	} {
		err := parse(t, strings.Fields(c.args)...).Check(c.readsDocuments)
		if (err == nil) != (c.refusal == "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%q: got %v, want %q", c.args, err, c.refusal)
		}
	}
}

func TestSampleOpensWithDocuments(t *testing.T) {
	opener := newKeeper(t, io.Discard).NewOpener(parse(t, "--demo"))
	if len(listRoot(t, opener)) == 0 {
		t.Error("the sample is empty")
	}
	if session := opener.Session(); session.Title != "the built-in sample" || session.HasSettings {
		t.Errorf("opened %+v", session)
	}
}

func TestSampleStandsInOnlyWhenNothingIsSet(t *testing.T) {
	for user, wantsSample := range map[string]bool{"": true, "someone": false} {
		var notes strings.Builder
		opener := newKeeper(t, &notes).NewOpener(parse(t))
		t.Setenv("UNIQUE_USER_ID", user)
		err := opener.OpenOrUseSample(t.Context())
		isTold := strings.Contains(notes.String(), "this is the sample")
		if (err == nil) != wantsSample || opener.HasStore() != wantsSample || isTold != wantsSample {
			t.Errorf("user %q: error %v, store %v, notes %q", user, err, opener.HasStore(), notes.String())
		}
	}
}

func TestDirectoryIsReadAgainForEachCommand(t *testing.T) {
	dir := t.TempDir()
	keeper := newKeeper(t, io.Discard)
	flags := parse(t, "--local", dir)
	var want []string
	for _, name := range []string{"a.txt", "b.txt"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("some text"), 0o600))
		want = append(want, "/"+name)
		if got := listRoot(t, keeper.NewOpener(flags)); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMissingDirectoryFailsAtTheStart(t *testing.T) {
	flags := parse(t, "--local", filepath.Join(t.TempDir(), "missing"))
	err := newKeeper(t, io.Discard).NewOpener(flags).CheckOpens(t.Context())
	if !strings.Contains(fmt.Sprint(err), "--local needs a directory that can be read") {
		t.Errorf("got %v", err)
	}
}

func TestEnvFileOpensItsServer(t *testing.T) {
	server := apitest.Start()
	t.Cleanup(server.Close)
	server.AddFile("/Reports/a.txt", "")
	file := filepath.Join(t.TempDir(), "work.env")
	settings := "UNIQUE_API_BASE=" + server.Settings().Base + "\nUNIQUE_USER_ID=user\nUNIQUE_COMPANY_ID=company\n"
	must(t, os.WriteFile(file, []byte(settings), 0o600))
	opener := newKeeper(t, io.Discard).NewOpener(parse(t, "--env-file", file))
	if got := listRoot(t, opener); !slices.Equal(got, []string{"/Reports"}) {
		t.Errorf("got %q", got)
	}
}
