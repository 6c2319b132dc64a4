package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/answer"
)

// turnsFlag is --messages.
type turnsFlag struct {
	path string
	// read is set once turns holds the file's turns. Standard input cannot be read twice.
	read  bool
	turns []api.Turn
}

func (f *turnsFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "messages", "", "read the conversation's earlier turns from `FILE` (JSON), or from standard input for -")
}

// checkUsed refuses turns that nothing would see. A command that gives them to a model has read them by now.
func (f *turnsFlag) checkUsed(rewrite bool) error {
	if f.path != "" && !f.read && !rewrite {
		return usagef("--messages needs --rewrite: a plain search does not use earlier turns")
	}
	return nil
}

func earlierTurns(ctx context.Context, in *input, out *output.Printer, f *turnsFlag) ([]api.Turn, error) {
	if f.path == "" || f.read {
		return f.turns, nil
	}
	text, err := in.readTurnsText(ctx, f.path)
	if err != nil {
		return nil, fmt.Errorf("--messages: %w", err)
	}
	if text.Guessed {
		out.Notef("warning: --messages %s is not UTF-8 or UTF-16, so its accents may be wrong", f.path)
	}
	if f.turns, err = answer.ParseTurns(text.Content); err != nil {
		return nil, fmt.Errorf("--messages %s: %w", f.path, err)
	}
	f.read = true
	return f.turns, nil
}

// readQuestion reads the words of the arguments, and the turns before them.
func readQuestion(ctx context.Context, in *input, out *output.Printer, args []string, f *turnsFlag) (question answer.Question, err error) {
	if f.path == "-" && slices.Equal(args, []string{"-"}) {
		return question, usagef("standard input can hold the prompt or --messages, not both")
	}
	if question.Earlier, err = earlierTurns(ctx, in, out, f); err != nil {
		return question, err
	}
	question.Text, err = in.text(ctx, args)
	return question, err
}

// conversation gives the turns that complete sends.
func conversation(system string, question answer.Question) ([]api.Turn, error) {
	var turns []api.Turn
	if system != "" {
		turns = append(turns, api.Turn{Role: "system", Content: system})
	}
	turns = append(turns, question.Earlier...)
	if question.Text != "" {
		turns = append(turns, api.Turn{Role: "user", Content: question.Text})
	}
	if len(turns) == 0 || turns[len(turns)-1].Role != "user" {
		return nil, usagef("give a PROMPT, or --messages that end with a turn of the user")
	}
	return turns, nil
}

// rewritten has the server turn the words into a search string.
func rewritten(ctx context.Context, in *input, out *output.Printer, k *kb.KB, s *searchFlags, words string) (string, error) {
	earlier, err := earlierTurns(ctx, in, out, &s.messages)
	if err != nil {
		return "", err
	}
	return k.Client().SearchString(ctx, words, s.query.ChatID, earlier)
}
