package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/answer"
	"unique-cli/internal/text/words"
)

// modelFlags are those of the commands that give a model passages.
type modelFlags struct {
	searchFlags
	settings    settingsFlags
	contextSize int
}

func (m *modelFlags) addTo(cmd *cobra.Command) {
	m.searchFlags.addTo(cmd, 20)
	m.settings.addTo(cmd)
	cmd.Flags().IntVar(&m.contextSize, "max-context", answer.DefaultContextSize, "give the model at most `N` characters of passages")
}

func fitToContext(out *output.Printer, hits []api.Hit, size int) []api.Hit {
	sources := answer.Fit(hits, size)
	if len(sources) < len(hits) || (len(hits) > 0 && sources[0].Text != hits[0].Text) {
		out.Notef("the model gets %d of %s, cut to %s; --max-context allows more", len(sources), words.Count(len(hits), "passage"), words.Count(size, "character"))
	}
	return sources
}

func newAsk(d *deps) *cobra.Command {
	var flags modelFlags
	cmd := &cobra.Command{
		Use:   "ask QUESTION",
		Short: "Answer a question from the selected files, with sources",
		Long: `Search the selected files, give the best passages to a model, and print its answer and the
sources that it cites. With no hits, no model is asked.
--demo and --local use the OpenAI-compatible server that UNIQUE_LOCAL_MODEL_URL names.

At the prompt, [source2] becomes the target %2.`,
		Example:     `  unique-cli ask "Who can release the reserve?" -f /Finance`,
		Args:        takes(1, -1),
		Annotations: annotate(help.MainFlags("folder metadata where in limit model messages")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runAsk(cmd, d.in, d.pick, d.out, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runAsk(cmd *cobra.Command, in *input, pick *picker, out *output.Printer, flags *modelFlags, args []string) error {
	settings, err := checkModelSettings(cmd, out, flags.settings)
	if err = cmp.Or(err, onlyJSON(out), atLeast(cmd, "max-context", flags.contextSize, 1)); err != nil {
		return err
	}
	if len(args) > 1 { // a lone - is the question
		if args, err = in.takeTargets(&flags.selectionFlags, args); err != nil {
			return err
		}
	}
	question, err := readQuestion(cmd.Context(), in, out, args, &flags.messages)
	if err != nil {
		return err
	}
	return pick.withHits(cmd.Context(), &flags.searchFlags, question.Text, func(k *kb.KB, hits []api.Hit) error {
		if len(hits) == 0 {
			out.Notef("no results: nothing in the selected files matches, so no model was asked")
			return showAnswer(out, answer.Answer{}, nil)
		}
		sources := fitToContext(out, hits, flags.contextSize)
		reply, err := answer.Ask(cmd.Context(), k.Client(), settings, question, sources)
		if err != nil {
			return err
		}
		err = showAnswer(out, reply, sources)
		for _, number := range reply.Invented {
			out.Notef("warning: the answer cites [source%d], which the model was not given", number)
		}
		if len(reply.Cited) == 0 {
			out.Notef("warning: the answer cites nothing, though the model got %s", words.Count(len(sources), "passage"))
		}
		return err
	})
}

func showAnswer(out *output.Printer, reply answer.Answer, sources []api.Hit) error {
	out.Answer(reply, sources)
	if reply.CutShort != "" {
		return fmt.Errorf("%w: the model stopped because of %s", errCutShort, reply.CutShort)
	}
	return nil
}

type completeOptions struct {
	settingsFlags
	messages turnsFlag
	system   string
}

func newComplete(d *deps) *cobra.Command {
	var o completeOptions
	cmd := &cobra.Command{
		Use:   "complete [PROMPT]",
		Short: "Send a prompt to a model, without the knowledge base",
		Long: `Send a prompt to a model and print its answer. A PROMPT of - is read from standard input.
With --messages that end with a turn of the user, PROMPT may be left out.`,
		Example: `  unique-cli complete "Put 'force majeure' in plain words"
  unique-cli message list --chat chat_abc --json | unique-cli complete "Sum this up" --messages - --temperature 0`,
		Args: func(cmd *cobra.Command, args []string) error {
			if o.messages.path != "" {
				return nil
			}
			return takes(1, -1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return runComplete(cmd, d.src, d.in, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	o.messages.addTo(cmd)
	cmd.Flags().StringVar(&o.system, "system", "", "the system message's `TEXT`")
	return cmd
}

func runComplete(cmd *cobra.Command, src *source.Opener, in *input, out *output.Printer, o *completeOptions, args []string) error {
	settings, err := checkModelSettings(cmd, out, o.settingsFlags)
	if err != nil {
		return err
	}
	question, err := readQuestion(cmd.Context(), in, out, args, &o.messages)
	if err = cmp.Or(err, onlyJSON(out)); err != nil {
		return err
	}
	turns, err := conversation(o.system, question)
	if err != nil {
		return err
	}
	k, err := src.Open(cmd.Context())
	if err != nil {
		return err
	}
	completion, err := k.Client().Complete(cmd.Context(), settings, turns)
	if err != nil {
		return err
	}
	return showAnswer(out, answer.Answer{Completion: completion}, nil)
}

func newModels(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "models",
		Short:   "List the server's language models",
		Example: "  unique-cli models",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runModels(cmd.Context(), d.src, d.out)
		},
	}
}

func runModels(ctx context.Context, src *source.Opener, out *output.Printer) error {
	type model struct {
		ID string `json:"id"`
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	names, err := k.Client().Models(ctx)
	if err != nil {
		return err
	}
	models := make([]model, len(names))
	for i, name := range names {
		models[i].ID = name
	}
	return output.Table(out, models, []string{"id"}, func(m model) []string { return []string{m.ID} })
}
