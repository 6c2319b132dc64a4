package cli

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/testutil/apitest"
)

// scoped is the sample with two more folders, of which no trace may show under a scope.
type scoped struct {
	harness
	// ids holds what stands for $NAME in a line.
	ids map[string]string
}

func withScope(t *testing.T, scopeFile string) scoped {
	h := withSample(t)
	write(t, "a.txt", "budget")
	write(t, "zanzibar.txt", "budget quokka")
	h.ok("-c", "upload zanzibar.txt /Xanadu/ -m yeti=1 -m year=2025; upload zanzibar.txt /Finance/Xanadu/; meta set yeti=2 /Xanadu/zanzibar.txt; find; search budget --json")
	require.NoError(t, os.Remove("zanzibar.txt"))
	s := scoped{harness: h, ids: map[string]string{}}
	for name, path := range map[string]string{
		"IN": "/Finance/2025", "TOP": "/Finance", "OUT": "/Xanadu", "NESTED": "/Finance/Xanadu", "FILE": "/Xanadu/zanzibar.txt", "PLAN": "/Finance/2025/capital-plan-2025.md",
	} {
		s.ids[name] = h.lines("stat", path, "-o", "ids")[0]
	}
	write(t, scope.File, s.expand(scopeFile))
	return s
}

func (s scoped) expand(text string) string {
	return os.Expand(text, func(name string) string { return s.ids[name] })
}

// run fails the test if anything from outside shows that the line itself does not hold.
func (s scoped) run(line string) (code int, stdout, stderr string) {
	s.t.Helper()
	var out, errOut strings.Builder
	args := strings.Fields(s.expand(line))
	if strings.Contains(line, ";") {
		args = []string{"-c", s.expand(line)}
	}
	code = Run(s.t.Context(), "test", args, Streams{In: strings.NewReader(""), Out: &out, Err: &errOut})
	for _, secret := range []string{"Xanadu", "zanzibar", "quokka", "yeti"} {
		if !strings.Contains(line, secret) {
			assert.NotContains(s.t, out.String()+errOut.String(), secret, line)
		}
	}
	return code, out.String(), errOut.String()
}

// verdict says what a command must do under a scope of /Finance/2025. The zero verdict is for one that reaches no file.
type verdict struct{ allowed, denied []string }

func scopeVerdicts() map[string]verdict {
	onFile := func(command string) verdict {
		return verdict{[]string{command + " $PLAN"}, []string{command + " $FILE", command + " /Xanadu/zanzibar.txt", command + " /Finance/Xanadu/zanzibar.txt"}}
	}
	onFolder := func(command string, more ...string) verdict {
		return verdict{
			append(more, command+" /", command+" /Finance", command+" /Finance/2025"),
			[]string{command + " $OUT", command + " /Xanadu", command + " /Finance/Xanadu"},
		}
	}
	verdicts := map[string]verdict{
		"search":   onFolder("search budget -f", "search budget --json", "search budget -o paths", "search budget -w size>1"),
		"find":     onFolder("find -f", "find zanzbar --loose", "find --json"),
		"ls":       onFolder("ls", "ls /* -o paths", "ls /*/*"),
		"tree":     onFolder("tree --empty"),
		"du":       onFolder("du"),
		"grep":     onFolder("grep budget -f"),
		"status":   onFolder("status -f"),
		"filter":   onFolder("filter -m a=b -f"),
		"ask":      {[]string{"ask quokka"}, []string{"ask budget -f /Xanadu"}},
		"cd":       {allowed: []string{"cd /Xanadu; cd ../Finance/2025; ls", "cd $OUT; pwd"}},
		"pwd":      {allowed: []string{"pwd"}},
		"stat":     {[]string{"stat /Finance"}, []string{"stat budget-2025.md", "stat $FILE", "stat $OUT", "stat /Xanadu", "stat zanzibar.txt", "stat cont_none"}},
		"cite":     onFile("cite -m indexed"),
		"read":     onFile("read"),
		"cat":      onFile("cat"),
		"open":     onFile("open --dry-run"),
		"versions": onFile("versions"),
		"reingest": onFile("reingest"),
		"download": {[]string{"download -r / copy"}, []string{"download $FILE", "download -r /Xanadu"}},
		"upload":   {[]string{"upload a.txt /Finance/2025/new/ --wait"}, []string{"upload a.txt /Xanadu/", "upload a.txt /Finance/", "upload a.txt /New/ --dry-run"}},
		"sync":     {[]string{"sync --down / copy", "sync copy/Finance/2025 /Finance/2025/copy"}, []string{"sync --down /Xanadu x", "sync . /Xanadu", "sync . /Finance", "sync . /New --dry-run"}},
		"mkdir":    {[]string{"mkdir /Finance/2025/a/b"}, []string{"mkdir /New", "mkdir /Finance/New --dry-run", "mkdir /Xanadu/New"}},
		"rmdir":    {[]string{"mkdir /Finance/2025/old; rmdir /Finance/2025/old"}, []string{"rmdir -r /Finance", "rmdir -r $OUT"}},
		"mvdir":    {[]string{"mkdir /Finance/2025/c; mvdir /Finance/2025/c d"}, []string{"mvdir /Finance F", "mvdir /Finance/2025 /", "mvdir $OUT /Finance/2025/"}},
		"mv":       {[]string{"mv /Finance/2025/forecast-q2-2025.md f.md"}, []string{"mv $FILE x.txt", "mv $PLAN /Finance/", "mv $PLAN /Xanadu/"}},
		"rm":       {[]string{"rm -f / --dry-run"}, []string{"rm $FILE", "rm -f /Xanadu --yes", "rm /Xanadu/*"}},

		"restore-version": {denied: []string{"restore-version cver_a"}},
		"meta get":        onFile("meta get"),
		"meta set":        onFile("meta set k=v"),
		"meta unset":      onFile("meta unset k"),
		"meta keys":       onFolder("meta keys -f"),
		"meta values":     onFolder("meta values key -f"),
		"meta undo":       {allowed: []string{"meta set u=1 $PLAN; meta undo"}},
		"message stream":  {denied: []string{"message stream budget -f /Xanadu --chat c --assistant a --user-message u --assistant-message m"}},
		"doctor":          {allowed: []string{"doctor"}},
		"cache status":    {allowed: []string{"cache status"}},
		"history":         {allowed: []string{"history"}},
	}
	// TestTheChatsFilesMayOnlyBeRead and TestMCPKeepsToTheScope give these two their verdicts.
	verdicts["uploaded-search"] = verdict{}
	verdicts["mcp-server"] = verdict{}
	// browse needs a terminal, so TestBrowseKeepsToTheScope runs the whole program.
	verdicts["browse"] = verdict{}
	for _, name := range []string{
		"help", "clear", "exit", "complete", "models", "serve", "demo reset", "cache clear",
		"message list", "message get", "message create", "message edit", "message delete",
		"profile save", "profile list", "profile use", "profile remove", "webhook verify", "webhook listen", "webhook send",
	} {
		verdicts[name] = verdict{}
	}
	return verdicts
}

func leafCommands(cmd *cobra.Command) (names []string) {
	for _, child := range cmd.Commands() {
		if child.HasSubCommands() {
			names = append(names, leafCommands(child)...)
		} else if !child.Hidden {
			names = append(names, strings.TrimPrefix(child.CommandPath(), "unique-cli "))
		}
	}
	return names
}

func TestEveryCommandKeepsToTheScope(t *testing.T) {
	for kind, scopeFile := range map[string]string{
		"folders": `{"scopeIds":["$IN"]}`,
		"a rule":  `{"scopeIds":["$OUT"],"metaDataFilter":{"path":["folderIdPath"],"operator":"contains","value":"uniquepathid://$TOP/$IN"}}`,
	} {
		t.Run(kind, func(t *testing.T) {
			s := withScope(t, scopeFile)
			for _, name := range leafCommands(NewRoot()) {
				verdict, judged := scopeVerdicts()[name]
				assert.True(t, judged, "say in scopeVerdicts what %q does under a scope", name)
				for _, line := range verdict.allowed {
					code, _, stderr := s.run(line)
					assert.Zero(t, code, "%s\n%s", line, stderr)
				}
				for _, line := range verdict.denied {
					writes := s.writes()
					code, stdout, stderr := s.run(line)
					assert.Equal(t, 1, code, line)
					assert.Empty(t, stdout, line)
					assert.Regexp(t, "^"+name+`: permission denied: .*/Finance/2025 \(scope_`, stderr, line)
					assert.Equal(t, writes, s.writes(), line)
				}
			}
			for _, line := range []string{
				"ls /Xanad", "cd /Finance/xanad", "read zanziba.txt", "meta undo; meta undo; meta undo",
				"__complete ls /", "__complete ls /Finance/", "__complete ls $OUT/", "__complete find -m y",
			} {
				s.run(line)
			}
			assert.Regexp(t, "^DIR  /Finance/2025/ .*\n1 folder", s.ok("ls", "/"))
			assert.Contains(t, s.ok("doctor"), "scope: /Finance/2025")
		})
	}
}

func TestWhatARuleHolds(t *testing.T) {
	for name, c := range map[string]struct {
		rule   string
		files  int
		top    string
		denied []string
	}{
		"named files": {
			`{"path":["contentId"],"operator":"in","value":["$PLAN"]}`,
			1, "/Finance/2025/capital-plan-2025.md", []string{"read /Finance/2025/budget-2025.md", "upload a.txt /Finance/2025/"},
		},
		"a folder without a subfolder": {
			`{"and":[{"path":["folderIdPath"],"operator":"contains","value":"$TOP"},{"path":["folderIdPath"],"operator":"notContains","value":"$NESTED"}]}`,
			12, "/Finance", []string{"rmdir -r /Finance", "ls $NESTED"},
		},
		"a folder without a file": {
			`{"and":[{"path":["folderIdPath"],"operator":"in","value":["$IN"]},{"path":["contentId"],"operator":"notEquals","value":"$PLAN"}]}`,
			2, "/Finance/2025", []string{"rmdir -r /Finance/2025", "rm /Finance/2025/capital-plan-2025.md", "upload a.txt /Finance/2025/capital-plan-2025.md"},
		},
		"metadata alone": {`{"path":["key"],"operator":"contains","value":"budget-"}`, 3, "/Finance", []string{"read $PLAN", "ls /HR"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := withScope(t, `{"metaDataFilter":`+c.rule+`}`)
			_, found, _ := s.run("find")
			assert.Equal(t, c.files, strings.Count(found, "\n"), found)
			assert.Equal(t, []string{c.top}, s.lines("ls", "-o", "paths"))
			assert.NotEmpty(t, s.lines("-c", "cd /HR; search capital budget -o ids"), "the current folder does not narrow a rule")
			s.run("tree --empty")
			for _, line := range c.denied {
				_, _, stderr := s.run(line)
				assert.Contains(t, stderr, ": permission denied", line)
			}
		})
	}
}

func TestAFileIsJudgedByItsOwnerAndNotByItsLaggingPath(t *testing.T) {
	h := withPlatform(t)
	stays := h.AddFile("/In/Sub/budget.txt", "")
	h.AddFile("/In/budget-moved.txt", "").OwnerID = h.AddFolder("/Out").ID
	write(t, scope.File, `{"scopeIds":["`+h.AddFolder("/In").ID+`"]}`)
	assert.Equal(t, []string{stays.ID}, h.lines("search", "budget", "-o", "ids"))
	assert.Contains(t, h.sent(searchRoute, "metaDataFilter"), "uniquepathid://"+h.AddFolder("/In").ID)
	assert.Equal(t, []string{stays.ID}, h.lines("find", "-o", "ids"))

	h.answer("GET /folder/info", "", http.StatusNotImplemented, "")
	assert.Regexp(t, "^stat: permission denied: .*could not be checked", h.refuses("stat", stays.ID))
}

func TestEachCommandOfAScriptIsJudgedAnew(t *testing.T) {
	for name, moveOut := range map[string]func(*apitest.File, *apitest.Folder, string){
		"the file moves":   func(file *apitest.File, _ *apitest.Folder, out string) { file.OwnerID = out },
		"its folder moves": func(_ *apitest.File, folder *apitest.Folder, out string) { folder.ParentID = &out },
	} {
		t.Run(name, func(t *testing.T) {
			h := withPlatform(t)
			file := h.AddFile("/In/Sub/budget.txt", "")
			file.Text = "quokka"
			folder, out := h.AddFolder("/In/Sub"), h.AddFolder("/Out")
			write(t, scope.File, `{"scopeIds":["`+h.AddFolder("/In").ID+`"]}`)
			// Only the command in the middle asks for models, so the move falls between the other two.
			h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				if !strings.Contains(r.Route, "models") {
					return false
				}
				moveOut(file, folder, out.ID)
				return apitest.Answer(w, http.StatusOK, `{"models":[]}`)
			})
			stdout := h.ok("-c", "search quokka -o ids; models; search quokka -o ids")
			assert.Len(t, h.Requests(searchRoute), 2)
			assert.Equal(t, file.ID+"\n", stdout)
		})
	}
}

func TestTheChatsFilesMayOnlyBeRead(t *testing.T) {
	s := withScope(t, `{"scopeIds":["$IN"]}`)
	write(t, scope.ChatFilesFile, s.expand(`{"a.txt":"$FILE"}`))
	s.refuses("read", s.ids["FILE"])
	write(t, scope.UploadsFile, s.expand(`{"chatId":"c","contentIds":["$FILE"]}`))
	assert.Contains(t, s.ok("read", s.ids["FILE"]), "quokka")
	assert.NotContains(t, s.ok("stat", s.ids["FILE"]), "Xanadu")
	assert.NotContains(t, s.ok("search", "quokka"), "quokka")
	s.ok("uploaded-search", "quokka")
	assert.Empty(t, s.sent(searchRoute, "metaDataFilter"))
	assert.Equal(t, s.expand(`["$FILE"]`), s.sent(searchRoute, "contentIds"))
	for _, line := range []string{"rm $FILE", "rm $FILE --dry-run", "mv $FILE /Finance/2025/", "meta set k=v $FILE"} {
		assert.Contains(t, s.refuses(strings.Fields(s.expand(line))...), "may only be read")
	}
}

func TestABrokenScopeFileStopsEveryCommand(t *testing.T) {
	h := withSample(t)
	for _, content := range []string{
		"", "null", "[]", `{"scopeIds":["scope_a"]`, `{"scopeIds":"scope_a"}`, `{"scopeIds":[1]}`, `{"scopeIds":[""]}`, `{"scope_ids":["scope_a"]}`,
		`{"scopeIds":[],"metadataFilter":{"a":1}}`, `{"metaDataFilter":[]}`, `{"metaDataFilter":{"a":1}}`, `{"metaDataFilter":{"and":[]}}`,
		`{"metaDataFilter":{"path":["folderIdPath"],"operator":"notContains","value":"Secret"}}`,
	} {
		write(t, scope.File, content)
		for _, command := range []string{"ls", "tree", "history"} {
			assert.Contains(t, h.refuses(command), scope.File+" is malformed", content)
		}
	}
	assert.Empty(t, h.Requests(""))
	h.ok("--demo", "ls")
	for _, content := range []string{"{}", "\ufeff{\"scopeIds\":[],\"metaDataFilter\":null}\r\n"} {
		write(t, scope.File, content)
		assert.Len(t, h.lines("find"), 40, "as for the official CLI, this is a task without limits")
	}
}
