package shell

import (
	"cmp"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestSplit(t *testing.T) {
	words := func(w ...string) command { return command{words: w} }
	for line, want := range map[string][]command{
		`ls "a b"/'c"' d\ e ""`:       {words("ls", `a b/c"`, "d e", "")},
		`cd a#1; ls # note; not run`:  {words("cd", "a#1"), words("ls")},
		`upload C:\docs\a.pdf`:        {words("upload", `C:\docs\a.pdf`)},
		`find -w 'size > 1 | x; y'`:   {words("find", "-w", "size > 1 | x; y")},
		`find | grep 'a;b' >> x; pwd`: {{words: []string{"find"}, external: "| grep 'a;b' >> x"}, words("pwd")},
		`find | (read a; echo $a)`:    {{words: []string{"find"}, external: "| (read a; echo $a)"}},
		`!for i in 1; do true; done`:  {{external: "for i in 1; do true; done"}},
		`ls>x && pwd`:                 {{words: []string{"ls"}, external: ">x "}, {words: []string{"pwd"}, needsSuccess: true}},
	} {
		got, err := split(line, false)
		require.NoError(t, err, line)
		assert.Equal(t, want, got, line)
	}
	for _, line := range []string{`cd 'Brien`, `rm a b'`, `ls -w'size`, `ls |`, `> x`, `ls || pwd`, `ls 2>x`, `stat - < x`, `cd x &&`} {
		_, err := split(line, false)
		assert.ErrorAs(t, err, new(SyntaxError), line)
	}
}

func TestAPasteMeansWhatTheScriptDoes(t *testing.T) {
	for _, script := range []string{"!date\nrm a.md", "cd A # note\ncd B", "find | wc\npwd", "cd A &&\nrm x", "search x \\\n -f /A"} {
		want, err := split(script, false)
		require.NoError(t, err)
		got, err := split(fold(script+"\r\n"), true)
		require.NoError(t, err)
		assert.Equal(t, want, got, script)
	}
}

func TestAQuotedNameIsOneWordAndNoSyntax(t *testing.T) {
	names := rapid.StringOfN(rapid.RuneFrom([]rune("a é'\"\\;|>&#!$`*(<⏎\u00a0")), 0, 8, -1)
	for seed := range 3000 {
		name := names.Example(seed)
		got, err := split("stat "+Quote(name)+" x", seed%2 == 0)
		require.NoError(t, err, name)
		require.Equal(t, []command{{words: []string{"stat", name, "x"}}}, got, name)
	}
}

func TestNothingIsCompletedForTheUsersShell(t *testing.T) {
	for _, line := range []string{"find | grep ", "!cat ", "ls > "} {
		got, _, _ := complete([]rune(line), len(line), func([]string, string) []Candidate { return []Candidate{{Value: "name"}} })
		assert.Equal(t, line, string(got))
	}
}

func TestScriptsAsEditorsSaveThem(t *testing.T) {
	for _, script := range []string{"a b\nc", "\xef\xbb\xbfa\tb\r\n\r\nc\r\n", "\xff\xfea\x00 \x00b\x00\r\x00\n\x00c\x00", "a b\rc\r", "a \\\n b &&\n\n# note\nc"} {
		var ran []string
		s := Shell{Run: func(_ context.Context, call Call, _ io.Writer) error {
			words := call.Words
			ran = append(ran, strings.Join(words, "+"))
			return nil
		}}
		require.NoError(t, s.Script(t.Context(), strings.NewReader(script)))
		assert.Equal(t, []string{"a+b", "c"}, ran)
	}
	require.ErrorContains(t, new(Shell).Script(t.Context(), strings.NewReader("cd Gen\xe8ve")), "not UTF-8")
	assert.ErrorContains(t, new(Shell).Script(t.Context(), strings.NewReader(strings.Repeat("x", MaxLineSize+1))), "limit of 1 MiB")
}

func TestWindowsPathsKeepTheirBackslashes(t *testing.T) {
	for line, want := range map[string][]string{
		`C:\docs\*.pdf docs\?.pdf`:          {`C:\docs\*.pdf`, `docs\?.pdf`},
		`\\server\share "\\server\a b"`:     {`\\server\share`, `\\server\a b`},
		`C:\docs\ "C:\My Documents\" .\#1\`: {`C:\docs\`, `C:\My Documents\`, `.\#1\`},
		`a\ b "x = \"y\"" \*`:               {"a b", `x = "y"`, "*"},
		Quote(`C:\O'Brien\a b`):             {`C:\O'Brien\a b`},
	} {
		s := scanAs([]rune(line), dialect{onWindows: true})
		s.endWord()
		assert.Equal(t, want, s.current.words, line)
		assert.False(t, s.continued, line)
	}
}

func TestProseNeedsNoQuotes(t *testing.T) {
	for _, c := range []struct{ line, typed, inScript string }{
		{line: `what is the bank's period`, typed: "what+is+the+bank's+period"},
		{line: `l'été clients' 1990's -w 'a = "b"'`, typed: `l'été+clients'+1990's+-w+a = "b"`},
		{line: `bank's -w'a b' -m k='c d'`, typed: "bank's+-wa b+-m+k=c d"},
		{line: `a'b c' d'e'f`, typed: "ab c+def"},
		{line: `bank's or client's`, typed: "bank's+or+client's", inScript: "banks or clients"},
		{line: `invoice #123 -f /HR # note`, typed: "invoice+#123+-f+/HR", inScript: "invoice"},
		{line: `a | grep #1`, typed: "a"},
		{line: "#note⏎a; #note", typed: "a"},
		{line: `stat %* %1-5 %1,3`, typed: "stat+%*+%1-5+%1,3"},
	} {
		for typed, want := range map[bool]string{true: c.typed, false: cmp.Or(c.inScript, c.typed)} {
			got, err := split(c.line, typed)
			require.NoError(t, err, c.line)
			require.Len(t, got, 1, c.line)
			assert.Equal(t, want, strings.Join(got[0].words, "+"))
			assert.Empty(t, got[0].names)
		}
	}
}
