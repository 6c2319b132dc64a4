package cli

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
) // refuses runs a command that must fail, and checks that it sent no write.
func (h harness) refuses(args ...string) (stderr string) {
	h.t.Helper()
	before := h.writes()
	_, stderr = h.exits(1, args...)
	assert.Equal(h.t, before, h.writes(), "%q", args)
	return stderr
}

func (h harness) writes() (count int) {
	for _, route := range []string{"DELETE", "PATCH", "PUT", "POST /folder", "POST /content/upsert"} {
		count += len(h.Requests(route))
	}
	return count
}

func TestWhatStandsForAPlaceNeverBecomesAName(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "text")
	for _, script := range []string{
		"mv /HR/onboarding-guide.md %7",
		"mv /HR/onboarding-guide.md %0",
		"mv /HR/onboarding-guide.md /Legal/%7",
		"find parental; mvdir /HR/Policies %1",
		"cd /HR/Policies; mvdir /HR ..",
		"cd /HR; mvdir /HR .",
		"mkdir /HR/%2/x",
		"upload a.txt /HR/%2",
		"upload a.txt /HR/%2/",
	} {
		assert.Regexp(t, "cannot become a name|into itself", h.refuses("-c", script), script)
	}
	assert.Contains(t, h.refuses("mv", "/HR/onboarding-guide.md", "M\xfcller.md"), "not UTF-8")
	h.ok("mv", "/HR/onboarding-guide.md", "%7 rate.md")
}

func TestAMoveThatLooksLikeARenameSaysSo(t *testing.T) {
	h := withSample(t)
	h.ok("mkdir", "/Archive")
	stdout, stderr := h.exits(0, "mvdir", "/Reports/Q1", "Archive")
	assert.Contains(t, stdout, "-> /Archive/Q1")
	assert.Contains(t, stderr, `to rename it where it is, give the new path "/Reports/Archive"`)
	for _, script := range []string{"mvdir /Reports/Q2 /Archive", "mvdir /Reports/Board Archive/", "mvdir HR Archive"} {
		_, stderr = h.exits(0, "-c", script)
		assert.Empty(t, stderr, script)
	}
}

func TestTwoSourcesNeverLandOnOneName(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems cannot hold these names side by side")
	}
	h := withSample(t)
	for _, name := range []string{"M\xfcller.txt", "M\xf6ller.txt", "B\xfcro/a.txt", "B\xf6ro/a.txt", "caf\u00e9.txt", "cafe\u0301.txt"} {
		write(t, "d/"+name, name)
	}
	for range 2 { // the second time, both forms of café fit the stored file
		_, stderr := h.exits(3, "upload", "-r", "d/.", "/HR/New/")
		assert.Equal(t, 4, strings.Count(stderr, "is not UTF-8"), stderr)
		assert.Contains(t, stderr, "another source is already going to")
		assert.Len(t, h.lines("find", "-f", "/HR/New"), 1)
	}
	h.ok("upload", "d/M\xfcller.txt", "/HR/Müller.txt")

	h.ok("upload", "d/caf\u00e9.txt", "/Legal/")
	h.exits(3, "mv", "/HR/New/*", "/Legal/caf*", "/Reports/")
}

func TestAFolderNeverTakesTheNameOfAFile(t *testing.T) {
	h := withSample(t)
	write(t, "x.txt", "text")
	write(t, "onboarding-guide.md/x.txt", "text")
	for _, script := range []string{
		"upload x.txt /HR/onboarding-guide.md/",
		"upload x.txt /HR/onboarding-guide.md/sub/x.txt",
		"upload -r onboarding-guide.md /HR/",
		"mkdir /HR/onboarding-guide.md",
		"mvdir /HR/Policies onboarding-guide.md",
	} {
		assert.Contains(t, h.refuses("-c", script), "/HR/onboarding-guide.md is a file", script)
	}
}

func TestTheLastFileOfAShellsPatternIsNoDestination(t *testing.T) {
	h := withSample(t)
	for _, path := range []string{"a.txt", "b.txt", "c.txt", "NOTES", "d/a.txt", "d/b.txt"} {
		write(t, path, "text")
	}
	for _, args := range []string{"a.txt b.txt c.txt", "a.txt b.txt NOTES", "a.txt b.txt new.txt", "d/a.txt d/b.txt", "-r a.txt b.txt d"} {
		assert.Contains(t, h.refuses("-c", "cd /HR; upload "+args), "the destination is missing", args)
	}
	_, stderr := h.exits(0, "-c", "cd /HR; upload a.txt b.txt")
	assert.Contains(t, stderr, "b.txt is taken as the new name of a.txt")
	for _, args := range []string{"a.txt b.txt c.txt/", "a.txt b.txt New", "d/a.txt d/b.txt d", "a.txt a.txt", "a.txt b.txt c.txt"} {
		_, stderr = h.exits(0, "-c", "cd /HR; upload "+args)
		assert.NotContains(t, stderr, "warning", args)
	}
}

func TestHiddenFilesAreNamedBeforeAnUpload(t *testing.T) {
	h := withSample(t)
	for _, path := range []string{"d/a.txt", "d/.env", "d/.git/config", "d/.git/.keep", "d/sub/~$a.docx"} {
		write(t, path, "text")
	}
	_, stderr := h.exits(0, "upload", "-r", "d", "/All/")
	assert.Regexp(t, `^warning: this uploads 3 hidden .*\n  d.\.env\n  d.\.git\n  d.sub.~\$a.docx\n`, stderr)
	assert.Len(t, h.lines("find", "-f", "/All"), 5, "a script goes on as it always did")

	_, stderr = h.exits(0, "upload", "-r", "d/.", "/Some/", "--exclude", ".*", "--exclude", "sub/~$*")
	assert.NotContains(t, stderr, "warning")
	assert.Contains(t, stderr, "left out 3")
	assert.Equal(t, []string{"/Some/a.txt"}, h.lines("find", "-f", "/Some"))
}

func TestDeletingTwiceDeletesOnce(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "text")
	h.ok("-c", "mkdir /A/old /A/Old; cd /A; upload a.txt draft.txt; upload a.txt report.txt; upload a.txt Report.txt")
	h.ok("-c", "cd /A; mv draft.txt signed.txt; rm report.txt; rmdir old")
	assert.Contains(t, h.refuses("rm", "/A/draft.txt"), `did you mean "signed.txt"?`)
	h.refuses("rm", "/A/report.txt")
	h.refuses("rmdir", "-r", "/A/old")
}

func TestPlainRmdirNeverAsksTheServerToRecurse(t *testing.T) {
	h := withSample(t)
	h.ok("-c", "mkdir /A /B; rmdir /A; rmdir -r /B")
	deletes := h.Requests("DELETE /folder")
	require.Len(t, deletes, 2)
	assert.Empty(t, deletes[0].Query)
	assert.Equal(t, "recursive=true", deletes[1].Query)
}

func TestForgottenQuotesChangeNothing(t *testing.T) {
	h := withSample(t)
	write(t, "annual.txt", "text")
	write(t, "old annual.txt", "text")
	h.ok("-c", `mkdir "/A/Q1 old reports" /A/Q1 /B; upload *.txt /A/`)
	for line, quoted := range map[string]string{
		"rm old annual.txt":             `"old annual.txt"`,
		"rm /A/OLD annual.txt none.txt": `"/A/OLD annual.txt"`,
		"rm old *.txt":                  `"old *.txt"`,
		"rmdir -r Q1 old reports":       `"Q1 old reports"`,
		"mv old annual.txt /B/":         `"old annual.txt"`,
		"mvdir Q1 old reports /B/":      `"Q1 old reports"`,
		"meta set k=v old annual.txt":   `"old annual.txt"`,
		"upload old annual.txt /B/":     `"old annual.txt"`,
	} {
		assert.Contains(t, h.refuses("-c", "cd /A; "+line), quoted, line)
	}
	h.exits(3, "-c", "cd /A; rm none annual.txt")
}

func TestAnEscapedWildcardIsPartOfAName(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "text")
	for _, line := range []string{`rm \*`, `rm onboarding-guide.m\?`, `rmdir -r P\*`, `rm --folder=P\* --yes`, `mv \*.md Policies/`, `upload \*`} {
		h.refuses("-c", "cd /HR; "+line)
	}
	assert.Equal(t, "/HR/*\n/HR/*\n", h.ok("-c", `cd /HR; upload a.txt \*; rm \*`, "-o", "paths"))
	assert.Len(t, h.lines("-c", "cd /HR; rm * --dry-run"), 2)
}

func TestABareNameAtTheRootIsEnoughForReading(t *testing.T) {
	h := withSample(t)
	assert.Equal(t, []string{"/HR/Policies/remote-work.md"}, h.lines("stat", "Remote-Work.md", "-o", "paths"))
	h.ok("download", "remote-work.md", "./local/")
	assert.Contains(t, read(t, "local/remote-work.md"), "Remote")
	for _, line := range []string{"rm remote-work.md", "mv remote-work.md x.md", "meta set k=v remote-work.md"} {
		assert.Contains(t, h.refuses("-c", line), `did you mean "/HR/Policies/remote-work.md"?`, line)
	}
	h.refuses("read", "work.md")
	h.refuses("-c", "cd /Legal; read remote-work.md")
	h.ok("upload", "local/remote-work.md", "/Legal/")
	assert.Contains(t, h.refuses("read", "remote-work.md"), "/Legal/remote-work.md")
}
