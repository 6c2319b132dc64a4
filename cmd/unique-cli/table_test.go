//go:build unix

package main

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/stretchr/testify/assert"
)

func TestTablesFitTheTerminal(t *testing.T) {
	long := strings.Repeat("Master Services Agreement ", 6)
	for _, width := range []int{50, 80, 120} {
		term, _ := promptAt(t, uint16(width), "/A/"+long+"2.pdf", "/A/"+long+"10.pdf", "/A/"+strings.Repeat("年次報告書", 20)+".pdf")
		for _, line := range []string{"ls A", "ls -l A", "find --sort meta.status", "find master", "search e --columns path,page,meta.status,text"} {
			shown := term.run(line)
			assert.Regexp(t, `(?m)^%2  \S.*….*\.pdf`, shown, line)
			assert.Equal(t, line == "ls -l A", strings.Contains(shown, "cont_"), line)
			for row := range strings.Lines(shown) {
				assert.LessOrEqual(t, ansi.StringWidth(row), width, row)
			}
		}
	}
}

func TestNumbersFollowTheOrderOnTheScreen(t *testing.T) {
	term, _ := promptAt(t, 80, "/A/b 10.md", "/A/B 2.md", "/A/ä.md", "/A/Z/z.md")
	for _, line := range []string{"ls A", "find", "tree"} {
		assert.Regexp(t, `(?s)ä\.md.*B 2\.md.*b 10\.md`, term.run(line))
	}
	assert.Regexp(t, `\n    Z/.*\n%1  ä.md .*\n%2  B 2.md `, term.run("ls A"))
	assert.Equal(t, "/A/B 2.md\n", term.run("stat %2 -o paths"))
	term.run("ls A -r")
	assert.Equal(t, "/A/b 10.md\n", term.run("stat %1 -o paths"))
	term.run("ls A/Z --json; ls A/Z > listing.txt")
	assert.Equal(t, "/A/b 10.md\n", term.run("stat %1 -o paths"), "a list without numbers leaves them alone")
}

func TestAScriptsNumbersAreTheSameOnATerminal(t *testing.T) {
	term := startTerminal(t, program(t.TempDir(), "--demo", "-c", "find -f /Legal/Contracts; ls /HR; rm --dry-run %1"), 120)
	assert.NotContains(t, term.await("Would delete: /Legal/Contracts/Genève office lease.md"), "%1")
	assert.Equal(t, 0, term.exitCode())
}

func TestAColumnOfOneValueGivesWayToTheName(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 70, "--demo")
	shown := term.run("find -m status=signed -m department=Legal -m kind=contract --sort meta.expires")
	assert.Regexp(t, `PATH +EXPIRES +STATUS\n`, shown)
	assert.Contains(t, shown, "/Legal/Contracts/cloud-hosting-agreement.md")
}
