package cli

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/words"
)

// quotedArguments gives the phrases whose quotes a shell has taken off. In a script, and round a
// whole query in the user's shell, quotes only hold the words together, so they make no phrase.
func quotedArguments(out *output.Printer, mode mode, args []string) (phrases []string) {
	if mode != atPrompt && (len(args) == 1 || !out.Terminal) {
		return nil
	}
	for _, arg := range args {
		if len(strings.Fields(arg)) > 1 && words.Phrases(arg) == nil {
			phrases = append(phrases, arg)
		}
	}
	return phrases
}

func minusHint(word string) string {
	return fmt.Sprintf("hint: a minus excludes nothing; to drop the hits that hold a word, use --without %s", shell.Quote(word))
}

// minusError is the failure of a search in which a -word was read as flags.
type minusError struct {
	error
	word string
}

func (e minusError) Unwrap() error { return e.error }

// Advice adds the hint to what the error itself advises.
func (e minusError) Advice() []string {
	advice, _ := output.AdviceOf(e.error)
	return append(advice, minusHint(e.word))
}

func withMinusHint(cmd *cobra.Command, args []string, err error) error {
	const shortestWord = 3 // -vl and the like are flags
	isMistake := is[usageError](err) || is[*entry.NotFoundError](err)
	if !isMistake || cmd.Flags().Lookup("without") == nil {
		return err
	}
	for _, arg := range args {
		word := words.MinusWord(arg)
		if arg == "-"+word && len(word) >= shortestWord && strings.TrimFunc(word, unicode.IsLetter) == "" {
			return minusError{error: err, word: word}
		}
	}
	return err
}
