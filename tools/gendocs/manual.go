package main

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"unique-cli/internal/cli"
)

// manDir holds the man pages, relative to the top of the repository.
const manDir = "docs/man"

// generate gives each generated file by its path from the top of the repository.
func generate() (map[string][]byte, error) {
	root := cli.NewRoot()
	files := map[string][]byte{"docs/commands.md": reference(root)}
	for _, cmd := range append(descendants(root), root) {
		// A fixed date keeps the pages the same from run to run.
		header := &doc.GenManHeader{Section: "1", Source: "unique-cli", Manual: "unique-cli manual", Date: new(time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC))}
		var page bytes.Buffer
		if err := doc.GenMan(cmd, header, &page); err != nil {
			return nil, err
		}
		files[fmt.Sprintf("%s/%s.1", manDir, strings.ReplaceAll(cmd.CommandPath(), " ", "-"))] = page.Bytes()
	}
	return files, nil
}

func descendants(cmd *cobra.Command) (all []*cobra.Command) {
	for _, child := range cmd.Commands() {
		if child.IsAvailableCommand() {
			all = append(all, child)
			all = append(all, descendants(child)...)
		}
	}
	return all
}

func reference(root *cobra.Command) []byte {
	var page bytes.Buffer
	block := func(text string) {
		text = strings.TrimRight(text, "\n")
		if text != "" {
			fmt.Fprintf(&page, "\n```\n%s\n```\n", text)
		}
	}
	page.WriteString("# Commands\n\nGenerated from the commands' own help by `make docs`.\n\n## Flags of every command\n")
	block(root.PersistentFlags().FlagUsages())
	page.WriteString("\nWithout a command:\n")
	block(root.LocalNonPersistentFlags().FlagUsages())
	for _, group := range root.Groups() {
		fmt.Fprintf(&page, "\n## %s\n", strings.TrimSuffix(group.Title, ":"))
		for _, cmd := range descendants(root) {
			top := cmd
			for top.Parent() != root {
				top = top.Parent()
			}
			if top.GroupID != group.ID || cmd.HasSubCommands() {
				continue
			}
			about := cmd.Long
			if about == "" {
				about = cmd.Short + "."
			}
			fmt.Fprintf(&page, "\n### `%s`\n\n%s\n", strings.TrimPrefix(cmd.Parent().CommandPath()+" "+cmd.Use, "unique-cli "), about)
			block(cmd.Example + "\n\n" + cmd.NonInheritedFlags().FlagUsages())
		}
	}
	return page.Bytes()
}
