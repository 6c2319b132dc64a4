package results

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/target"
)

// named gives the files that a word stands for, or the error.
func named(list *List, word string) string {
	singles, err := list.Spread(target.Parse(word, target.ShellWord))
	var ids []string
	for _, single := range singles {
		var result Result
		result, err = list.At(single)
		ids = append(ids, result.FileID)
	}
	if err != nil {
		return err.Error()
	}
	return strings.Join(ids, " ")
}

func TestNumbersNameTheResults(t *testing.T) {
	var list List
	assert.Contains(t, named(&list, "%*"), "there is no list")
	list.Set(nil)
	assert.Empty(t, named(&list, "%*"))
	list.Set(OfFiles([]string{"a", "b", "c"}))
	for word, want := range map[string]string{
		"%2": "b", "%*": "a b c", "%3,1-2": "c a b",
		"%0":                      "no such hit: %0 (the last list of results had 3)",
		"%2-4":                    "no such hit: %2-4 (the last list of results had 3)",
		"%1-99999999999999999999": "no such hit: %1-99999999999999999999 (the last list of results had 3)",
		"%3-1":                    "no such hit: %3-1 (the lower number comes first)",
	} {
		assert.Equal(t, want, named(&list, word))
	}
}

func TestAFileOpensAtTheFirstOfItsResultsThatIsNamed(t *testing.T) {
	var list List
	list.Set(OfHits([]api.Hit{{ID: "a", ChunkID: "1"}, {ID: "b", ChunkID: "2"}, {ID: "a", ChunkID: "3"}}, "fee"))
	targets := target.ParseAll([]string{"%9", "b.pdf", "%2/c.pdf", "%3,1"}, target.ShellWord)
	assert.Equal(t, &Passage{Hit: api.Hit{ID: "a", ChunkID: "3"}, Words: "fee"}, list.FirstIn("a", targets).Passage)
	assert.Equal(t, Result{FileID: "b"}, list.FirstIn("b", targets))
}
