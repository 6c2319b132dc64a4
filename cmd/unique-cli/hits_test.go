//go:build unix

package main

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
)

func TestTheBestHitsStayOnTheScreen(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 60, "--demo")
	shown := term.run("search 2025")
	lines := strings.Split(strings.TrimSpace(shown), "\n")
	assert.LessOrEqual(t, len(lines), 22)
	for _, line := range lines {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), 60, line)
	}
	assert.Regexp(t, `^/.*\.md\n%1 `, shown)
	assert.Regexp(t, `^\d+ more hits: add -l 1000 to list them all$`, lines[len(lines)-1])
	assert.Equal(t, lines[0]+"\n", term.run("stat %1 -o paths"))
	assert.NotContains(t, term.run("search 2025 -l 200"), "more hit")
}

const feeTable = `The **net fee** of S&amp;P rose.

<table>
<caption>in CHF</caption>
<tr><th></th><th>2025</th><th>2024</th></tr>
<tr>
<td>Cash</td>
<td>1,200</td>
<td>980</td>
</tr>
<tr>
<td>Loans</td>
<td>14,550</td>
<td>13,020</td>
</tr>
</table>`

func TestAServersMarkdownIsShownAndMatched(t *testing.T) {
	term, server := promptAt(t, 60)
	server.AddFile("/Finance/report.pdf", `{"year":"2025"}`).Text = feeTable
	server.AddFile("/Finance/old.pdf", `{"year":"2024"}`).Text = feeTable
	assert.Regexp(t, `^\S*report.pdf\n%1 +p.5-6  in CHF\n +2025    2024\n +Loans  14,550  13,020\n$`, term.run("search Loans -f /Finance -m year=2025"))
	assert.Equal(t, "%1 /Finance/report.pdf:1:in CHF\n             2025    2024\n    Loans  14,550  13,020\n", term.run("grep 'Loans 14' %1"))
	assert.Equal(t, "%1 /Finance/report.pdf:1:The net fee of S&P rose.\n", term.run("grep 'fee of S&P' %1"))
	assert.Equal(t, "/Finance/report.pdf:1:<td>Loans</td>\n", term.run("grep Loans %1 | cat"))
	assert.Contains(t, term.run("read /Finance/report.pdf"), "[p.1] The net fee of S&P rose.\n\nin CHF\n         2025    2024\n─────────────────────\nCash    1,200     980\n")
	assert.Contains(t, term.run("read /Finance/report.pdf --raw --max-chars 30"), "[p.1] The **net fee** of S&amp;P")
	assert.Contains(t, term.run("search Loans --without td"), "also in")
	assert.Contains(t, term.run(`search Loans --without "fee of S&P"`), "No results")
}

func TestMessagesBreakBetweenWords(t *testing.T) {
	term, _ := promptAt(t, 30, "/A/the minutes of the annual meeting.txt")
	assert.Equal(t, "error: no such folder: /the\n  minutes of some other\n  meeting\n", term.run("cd 'the minutes of some other meeting'"))
	for line := range strings.Lines(term.run("mv --dry-run A/* /A/minutes.txt")) {
		assert.True(t, len(line) <= 31 || len(strings.Fields(line)) == 1, line)
	}
}

func TestLessIsToldToShowColours(t *testing.T) {
	cmd := withLongText(t, "read", "long.txt")
	cmd.Env = append(cmd.Env, "LESS=-i", `PAGER=echo "options $LESS."; cat >/dev/null`)
	startScreen(t, cmd, "options -R -i.")
}
