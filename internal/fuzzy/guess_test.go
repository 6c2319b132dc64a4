package fuzzy

import (
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk/packed"
)

func somePaths() []string {
	return []string{
		"Finance/budget-2024.xlsx", "Finance/budget-2025.xlsx", "Legal/anti-money-laundering.md", "Legal/Contracts/nda-template.docx",
		"Human Resources/leave.pdf", "Board/RiskManagementPolicy.pdf", "Board/Bank of America letter.pdf", "Board/ACMEHOLDINGS.pdf",
		"Board/Réunion Plénière.docx", "Board/Договор аренды.pdf", "Board/streamline.pdf", "Board/annual report.pdf", "Board/the plan.pdf",
	}
}

// listed gives the matches and then the guesses, each guess with a question mark and the word that it lacks.
func listed(t *testing.T, q Query, paths []string) (found []string) {
	t.Helper()
	folders := []string{"."}
	parents := []uint32{0}
	var fileFolders []uint32
	var files []int
	for file, p := range paths {
		dir := "."
		for name := range strings.SplitSeq(path.Dir(p), "/") {
			parent := slices.Index(folders, dir)
			dir = path.Join(dir, name)
			if !slices.Contains(folders, dir) {
				folders = append(folders, dir)
				parents = append(parents, uint32(parent))
			}
		}
		fileFolders = append(fileFolders, uint32(slices.Index(folders, dir)))
		files = append(files, file)
	}
	names := func(list []string) packed.Strings {
		packedNames, err := packed.PackStrings(len(list), func(i int) string { return path.Base(list[i]) })
		require.NoError(t, err)
		return packedNames
	}
	c := Corpus{FileNames: names(paths), FolderNames: names(folders), FileFolders: packed.PackInts(fileFolders), Parents: packed.PackInts(parents)}
	index, err := NewIndex(c)
	require.NoError(t, err)
	q.MinScore = max(q.MinScore, 0.6)
	q.Limit = 10
	matches, _, err := Rank(c, index, slices.Values(files), q)
	require.NoError(t, err)
	if guessing, worthwhile := q.Guesses(matches); worthwhile {
		guesses, _, err := Rank(c, index, slices.Values(files), guessing)
		require.NoError(t, err)
		matches = append(matches, guesses...)
	}
	for i, match := range matches {
		assert.LessOrEqual(t, match.Score, matches[max(i-1, 0)].Score, q.Text)
		name := path.Base(paths[match.File])
		if match.Guess {
			name += "?" + match.LeftOut
		}
		found = append(found, name)
	}
	return found
}

func TestGuesses(t *testing.T) {
	for query, want := range map[string][]string{
		"bdgt":              {"budget-2024.xlsx?", "budget-2025.xlsx?"},
		"bdgt 2025":         {"budget-2025.xlsx?"},
		"bdgt2025":          {"budget-2025.xlsx?"},
		"bdgt205":           nil,
		"mgmt plcy":         {"RiskManagementPolicy.pdf?"},
		"rmp":               {"RiskManagementPolicy.pdf?"},
		"riskmanpol":        {"RiskManagementPolicy.pdf?"},
		"bal":               {"Bank of America letter.pdf?"},
		"anlrep":            {"annual report.pdf?"},
		"hldngs":            {"ACMEHOLDINGS.pdf?"},
		"plnr":              {"Réunion Plénière.docx?"},
		"дгвр":              {"Договор аренды.pdf?"},
		"hr leave":          {"leave.pdf?"},
		"finbud 2024":       {"budget-2024.xlsx?"},
		"legnda":            {"nda-template.docx?"},
		"aml":               {"streamline.pdf", "anti-money-laundering.md?"},
		"budget 2025 Final": {"budget-2025.xlsx?Final"},
		"budget 2025":       {"budget-2025.xlsx"},
		"budget new final":  nil,
		"xqzvk":             nil,
		"xqzvk.pdf":         nil,
		"xqzvk 2025":        nil,
		"the xqzvk":         nil,
		"banana":            nil,
	} {
		assert.Equal(t, want, listed(t, Query{Text: query}, somePaths()), query)
	}
}

func TestGuessesKeepToTheOptions(t *testing.T) {
	assert.Empty(t, listed(t, Query{Text: "bdgt", MinScore: 0.9}, somePaths()))
	assert.Empty(t, listed(t, Query{Text: "bdgt", Ratio: true}, somePaths()))
	assert.Empty(t, listed(t, Query{Text: "finbud", MatchOn: OnKey}, somePaths()))
	assert.Empty(t, listed(t, Query{Text: "rmp", CaseSensitive: true}, somePaths()))
	assert.Len(t, listed(t, Query{Text: "RMP", CaseSensitive: true}, somePaths()), 1)
}

func TestRandomLettersFindNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		letters := make([]byte, 5+random.IntN(80))
		for i := range letters {
			letters[i] = 'a' + byte(random.IntN(26))
		}
		assert.Empty(t, listed(t, Query{Text: string(letters)}, somePaths()), string(letters))
	}
}

func TestTheLettersOfAGuessAreMarked(t *testing.T) {
	for query, want := range map[string]string{
		"bdgt 2025 final": "/Finance/[b]u[dg]e[t]-[2025].md",
		"aml":             "/Legal/[a]nti-[m]oney-[l]aundering.md",
		"finbud":          "/[Fin]ance/[bud]get.md",
		"rmp":             "/[R]isk[M]anagement[P]olicy",
		"plnr":            "/Réunion [Pl]é[n]iè[r]e",
		"strssnb":         "/[Str]a[ß]e[nb]au",
	} {
		text := strings.NewReplacer("[", "", "]", "").Replace(want)
		marked := text
		for _, span := range slices.Backward(Highlights(query, text)) {
			marked = marked[:span[0]] + "[" + marked[span[0]:span[1]] + "]" + marked[span[1]:]
		}
		assert.Equal(t, want, marked, query)
	}
}

func TestMarksAreInOrderAndCutNoCharacter(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	alphabet := []rune("abAB1 /éß認\u0301İ")
	randomText := func(length int) string {
		text := make([]rune, length)
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		return string(text)
	}
	for range 1000 {
		text := randomText(random.IntN(200))
		end := -1
		for _, span := range Highlights(randomText(random.IntN(8)), text) {
			require.Greater(t, span[0], end)
			require.True(t, utf8.ValidString(text[span[0]:span[1]]))
			end = span[1]
		}
	}
}
