package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

func (c *call) confirm(ctx context.Context, yes bool) (err error) {
	const question = "Go ahead? [y/N] "
	var answer string
	switch {
	case yes:
		return nil
	case c.prompt != nil:
		answer, err = c.prompt.Ask(ctx, question)
	case isTerminal(c.streams.In):
		fmt.Fprint(c.streams.Err, question)
		answer, err = bufio.NewReader(interruptibleReader{ctx, c.streams.In}).ReadString('\n')
	default:
		return usagef("nothing was changed: there is no terminal to ask on, so add --yes, or --dry-run to see it all")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	answer = strings.ToLower(strings.TrimSpace(answer))
	if answer != "y" && answer != "yes" {
		return errors.New("nothing was changed")
	}
	return nil
}

// asksAtPrompt is for the questions that only our own prompt asks. Single commands
// and scripts have never asked them, and programs depend on that.
func (c *call) asksAtPrompt(yes bool) bool { return c.prompt != nil && !c.dryRun && !yes }

// showSome lists the first lines on standard error, and counts the rest.
func (c *call) showSome(lines []string, most int) {
	for _, line := range lines[:min(len(lines), most)] {
		c.out.Notef("  %s", line)
	}
	if len(lines) > most {
		c.out.Notef("  and %d more", len(lines)-most)
	}
}
