package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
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

func (c *call) fit(hits []api.Hit, size int) []api.Hit {
	sources := answer.Fit(hits, size)
	if len(sources) < len(hits) || (len(hits) > 0 && sources[0].Text != hits[0].Text) {
		c.out.Notef("the model gets %d of %s, cut to %s; --max-context allows more", len(sources), words.Count(len(hits), "passage"), words.Count(size, "character"))
	}
	return sources
}

func (c *call) newAsk() *cobra.Command {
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
			settings, err := c.modelSettings(cmd, flags.settings)
			if err = cmp.Or(err, c.onlyJSON(), atLeast(cmd, "max-context", flags.contextSize, 1)); err != nil {
				return err
			}
			if len(args) > 1 { // a lone - is the question
				if args, err = c.takeTargets(&flags.selectionFlags, args); err != nil {
					return err
				}
			}
			question, err := c.question(cmd.Context(), args, &flags.messages)
			if err != nil {
				return err
			}
			return c.withHits(cmd.Context(), &flags.searchFlags, question.Text, func(k *kb.KB, hits []api.Hit) error {
				if len(hits) == 0 {
					c.out.Notef("no results: nothing in the selected files matches, so no model was asked")
					return c.showAnswer(answer.Answer{}, nil)
				}
				sources := c.fit(hits, flags.contextSize)
				reply, err := answer.Ask(cmd.Context(), k.Client(), settings, question, sources)
				if err != nil {
					return err
				}
				err = c.showAnswer(reply, sources)
				for _, number := range reply.Invented {
					c.out.Notef("warning: the answer cites [source%d], which the model was not given", number)
				}
				if len(reply.Cited) == 0 {
					c.out.Notef("warning: the answer cites nothing, though the model got %s", words.Count(len(sources), "passage"))
				}
				return err
			})
		},
	}
	flags.addTo(cmd)
	return cmd
}

func (c *call) showAnswer(reply answer.Answer, sources []api.Hit) error {
	c.out.Answer(reply, sources)
	if reply.CutShort != "" {
		return fmt.Errorf("%w: the model stopped because of %s", errCutShort, reply.CutShort)
	}
	return nil
}

func (c *call) newComplete() *cobra.Command {
	var flags settingsFlags
	var messages turnsFlag
	var system string
	cmd := &cobra.Command{
		Use:   "complete [PROMPT]",
		Short: "Send a prompt to a model, without the knowledge base",
		Long: `Send a prompt to a model and print its answer. A PROMPT of - is read from standard input.
With --messages that end with a turn of the user, PROMPT may be left out.`,
		Example: `  unique-cli complete "Put 'force majeure' in plain words"
  unique-cli message list --chat chat_abc --json | unique-cli complete "Sum this up" --messages - --temperature 0`,
		Args: func(cmd *cobra.Command, args []string) error {
			if messages.path != "" {
				return nil
			}
			return takes(1, -1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			settings, err := c.modelSettings(cmd, flags)
			if err != nil {
				return err
			}
			question, err := c.question(cmd.Context(), args, &messages)
			if err = cmp.Or(err, c.onlyJSON()); err != nil {
				return err
			}
			turns, err := conversation(system, question)
			if err != nil {
				return err
			}
			k, err := c.source.Open(cmd.Context())
			if err != nil {
				return err
			}
			completion, err := k.Client().Complete(cmd.Context(), settings, turns)
			if err != nil {
				return err
			}
			return c.showAnswer(answer.Answer{Completion: completion}, nil)
		},
	}
	flags.addTo(cmd)
	messages.addTo(cmd)
	cmd.Flags().StringVar(&system, "system", "", "the system message's `TEXT`")
	return cmd
}

func (c *call) newModels() *cobra.Command {
	return &cobra.Command{
		Use:     "models",
		Short:   "List the server's language models",
		Example: "  unique-cli models",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			type model struct {
				ID string `json:"id"`
			}
			k, err := c.source.Open(cmd.Context())
			if err != nil {
				return err
			}
			names, err := k.Client().Models(cmd.Context())
			if err != nil {
				return err
			}
			models := make([]model, len(names))
			for i, name := range names {
				models[i].ID = name
			}
			return output.Table(c.out, models, []string{"id"}, func(m model) []string { return []string{m.ID} })
		},
	}
}
