package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/answer"
	"unique-cli/internal/kb/change"
)

func newMessage(d *deps) *cobra.Command {
	return parent("message", "Read and write the messages of a chat",
		newMessageList(d), newMessageGet(d), newMessageCreate(d), newMessageEdit(d), newMessageDelete(d), newMessageStream(d))
}

// chatCall is what every message command starts with.
type chatCall struct {
	ctx     context.Context
	kb      *kb.KB
	client  api.Chat
	chatID  string
	printer output.Messages
}

// inChat gives a command its --chat flag, and runs it with the chat at hand.
func inChat(d *deps, cmd *cobra.Command, run func(chat chatCall, args []string) error) *cobra.Command {
	var chat chatCall
	cmd.Flags().StringVar(&chat.chatID, "chat", "", "the chat's `ID` (required)")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		chat.printer, err = output.NewMessages(d.out)
		if err = cmp.Or(required(cmd, "chat"), err); err != nil {
			return err
		}
		if chat.kb, err = d.src.Open(cmd.Context()); err != nil {
			return err
		}
		chat.ctx, chat.client = cmd.Context(), chat.kb.Client()
		return run(chat, args)
	}
	return cmd
}

// writeMessage prints the message that results, or in a dry run the step.
func writeMessage(changes *changer, chat chatCall, action change.Action, what string, write func(context.Context) (api.Message, error)) error {
	var message api.Message
	plan := chat.kb.PlanMessage(action, what, &message, write)
	if changes.dryRun || action == change.Delete {
		return changes.apply(chat.ctx, plan)
	}
	var failure error
	runner := change.Runner{Report: func(step change.Step) { failure = step.Err }}
	if err := runner.Run(chat.ctx, plan); err != nil || failure != nil {
		return cmp.Or(err, failure)
	}
	chat.printer.Print(message)
	return nil
}

func newMessageList(d *deps) *cobra.Command {
	return inChat(d, &cobra.Command{
		Use:         "list",
		Short:       "List a chat's messages",
		Example:     "  unique-cli message list --chat chat_abc",
		Args:        takes(0, 0),
		Annotations: annotate(paged()),
	}, func(chat chatCall, _ []string) error {
		messages, err := chat.client.Messages(chat.ctx, chat.chatID)
		if err != nil {
			return err
		}
		chat.printer.Print(messages...)
		if len(messages) == 0 {
			d.out.Notef("%s has no messages", chat.chatID)
		}
		return nil
	})
}

func newMessageGet(d *deps) *cobra.Command {
	return inChat(d, &cobra.Command{
		Use:     "get ID",
		Short:   "Show one message",
		Example: "  unique-cli message get msg_abc --chat chat_abc",
		Args:    takes(1, 1),
	}, func(chat chatCall, args []string) error {
		message, err := chat.client.Message(chat.ctx, chat.chatID, args[0])
		if err == nil {
			chat.printer.Print(message)
		}
		return err
	})
}

func newMessageCreate(d *deps) *cobra.Command {
	var draft api.MessageDraft
	cmd := &cobra.Command{
		Use:     "create TEXT",
		Short:   "Add a message to a chat",
		Long:    "Add a message to a chat. A TEXT of - is read from standard input. After a timeout it is not sent again.",
		Example: `  unique-cli message create "The report is ready." --chat chat_abc --assistant assistant_abc`,
		Args:    takes(1, -1),
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			return cmp.Or(required(cmd, "chat", "assistant"), oneOf("--role", &draft.Role, api.Roles()...))
		},
	}
	cmd.Flags().StringVar(&draft.AssistantID, "assistant", "", "the assistant's `ID` (required)")
	cmd.Flags().StringVar(&draft.Role, "role", "ASSISTANT", "the `ROLE`: "+strings.Join(api.Roles(), ", "))
	return inChat(d, cmd, func(chat chatCall, args []string) (err error) {
		draft.ChatID = chat.chatID
		if draft.Text, err = d.in.text(chat.ctx, args); err != nil {
			return err
		}
		return writeMessage(d.changes, chat, change.Create, "a message in "+chat.chatID, func(ctx context.Context) (api.Message, error) {
			return chat.client.CreateMessage(ctx, draft)
		})
	})
}

func newMessageEdit(d *deps) *cobra.Command {
	return inChat(d, &cobra.Command{
		Use:     "edit ID TEXT",
		Short:   "Replace a message's text",
		Example: `  unique-cli message edit msg_abc "Here is your answer." --chat chat_abc`,
		Args:    takes(2, -1),
	}, func(chat chatCall, args []string) error {
		text, err := d.in.text(chat.ctx, args[1:])
		if err != nil {
			return err
		}
		return writeMessage(d.changes, chat, change.Update, args[0], func(ctx context.Context) (api.Message, error) {
			return chat.client.EditMessage(ctx, chat.chatID, args[0], text)
		})
	})
}

func newMessageDelete(d *deps) *cobra.Command {
	return inChat(d, &cobra.Command{
		Use:     "delete ID",
		Short:   "Delete a message",
		Long:    "Delete a message. The chat's web page shows that only after a reload.",
		Example: "  unique-cli message delete msg_abc --chat chat_abc",
		Args:    takes(1, 1),
	}, func(chat chatCall, args []string) error {
		return writeMessage(d.changes, chat, change.Delete, args[0], func(ctx context.Context) (api.Message, error) {
			return api.Message{ID: args[0]}, chat.client.DeleteMessage(ctx, chat.chatID, args[0])
		})
	})
}

type messageStreamOptions struct {
	modelFlags
	stream    api.Stream
	search    string
	debugInfo string
}

func newMessageStream(d *deps) *cobra.Command {
	var o messageStreamOptions
	cmd := &cobra.Command{
		Use:   "stream PROMPT",
		Short: "Have a model write its answer into a chat",
		Long: `Search the selected files, and have a model answer from the hits. The answer streams into an
existing message on the chat's web page, and is printed here when it is whole.
The ids come from an external-module webhook.`,
		Example: `  unique-cli message stream "What is the 2025 budget?" -f /Finance --chat chat_abc \
    --assistant assistant_abc --user-message msg_1 --assistant-message msg_2`,
		Args:        takes(1, -1),
		Annotations: annotate(help.MainFlags("chat assistant user-message assistant-message folder metadata where model")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMessageStream(cmd, d.in, d.pick, d.changes, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	cmd.Flags().Lookup("chat").Usage = "the chat's `ID` (required); its uploads are searched too"
	cmd.Flags().StringVar(&o.stream.AssistantID, "assistant", "", "the assistant's `ID` (required)")
	cmd.Flags().StringVar(&o.stream.UserMessageID, "user-message", "", "the `ID` of the message to answer (required)")
	cmd.Flags().StringVar(&o.stream.AssistantMessageID, "assistant-message", "", "the `ID` of the message to write into (required)")
	cmd.Flags().StringVar(&o.stream.StartText, "start-text", "", "`TEXT` to put before the answer")
	cmd.Flags().StringVar(&o.debugInfo, "debug-info", "", "a `JSON` object for the platform to keep with the message")
	cmd.Flags().StringVar(&o.search, "search", "", "search for this `QUERY` instead of the prompt")
	return cmd
}

func runMessageStream(cmd *cobra.Command, in *input, pick *picker, changes *changer, out *output.Printer, o *messageStreamOptions, args []string) error {
	printer, err := output.NewMessages(out)
	err = cmp.Or(err, required(cmd, "chat", "assistant", "user-message", "assistant-message"), atLeast(cmd, "max-context", o.contextSize, 1))
	if err != nil {
		return err
	}
	o.stream.ModelSettings, err = checkModelSettings(cmd, out, o.settings)
	if err = cmp.Or(err, checkDebugInfo(o.debugInfo)); err != nil {
		return err
	}
	question, err := readQuestion(cmd.Context(), in, out, args, &o.messages)
	if err != nil {
		return err
	}
	o.stream.ChatID = o.query.ChatID
	o.stream.DebugInfo = api.Value(o.debugInfo)
	return pick.withHits(cmd.Context(), &o.searchFlags, cmp.Or(o.search, question.Text), func(k *kb.KB, hits []api.Hit) error {
		if len(hits) == 0 {
			out.Notef("warning: the search found nothing, so the model answers without sources")
		}
		grounded := answer.Grounded(o.stream, question, fitToContext(out, hits, o.contextSize))
		chat := chatCall{ctx: cmd.Context(), kb: k, printer: printer}
		return writeMessage(changes, chat, change.Update, o.stream.AssistantMessageID, func(ctx context.Context) (api.Message, error) {
			return k.Client().StreamCompletion(ctx, grounded)
		})
	})
}
