package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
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
