package extract

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"unique-cli/internal/api"
	"unique-cli/internal/textfile"
)

const maxFrontMatter = 64 << 10

func decodeText(file *io.SectionReader) (string, error) {
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return "", err
	}
	text, err := textfile.Decode(data)
	return text.Content, err
}

// plainText reads text in which a form feed ends a page, as pdftotext writes it.
func plainText(withFrontMatter bool) func(context.Context, *io.SectionReader, *Document) error {
	return func(_ context.Context, file *io.SectionReader, doc *Document) error {
		text, err := decodeText(file)
		if err != nil {
			return err
		}
		if withFrontMatter {
			text = takeFrontMatter(text, doc)
		}
		number := 0
		if strings.Contains(text, "\f") {
			number = 1
		}
		for page := range strings.SplitSeq(text, "\f") {
			if err := doc.add(number, page); err != nil {
				return err
			}
			number++
		}
		return nil
	}
}

// takeFrontMatter moves a leading YAML block into the metadata, and returns the rest.
func takeFrontMatter(text string, doc *Document) string {
	opening, rest, _ := strings.Cut(strings.TrimLeft(text, " \t\n"), "\n")
	if strings.TrimSpace(opening) != "---" {
		return text
	}
	end := 0
	for line := range strings.Lines(rest) {
		if mark := strings.TrimSpace(line); mark != "---" && mark != "..." {
			end += len(line)
			continue
		}
		metadata, err := parseFrontMatter(rest[:end])
		if err != nil {
			doc.Warning = "its front matter gives no metadata: " + err.Error()
		}
		if doc.Metadata = metadata; metadata == nil {
			return text
		}
		return rest[end+len(line):]
	}
	return text
}

// parseFrontMatter gives nil for a block that is no mapping, such as text between two rules.
func parseFrontMatter(block string) (map[string]api.Value, error) {
	if len(block) > maxFrontMatter {
		return nil, fmt.Errorf("it is larger than the limit of %d KiB", maxFrontMatter>>10)
	}
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(block), &root); err != nil {
		return nil, err
	}
	if len(root.Content) == 0 || root.Content[0].Kind != yaml.MappingNode {
		return nil, nil
	}
	budget := maxFrontMatter
	object, err := plainValue(root.Content[0], 0, &budget)
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(object)
	if err != nil {
		return nil, err
	}
	var metadata map[string]api.Value
	err = json.Unmarshal(data, &metadata)
	return metadata, err
}

// plainValue keeps each scalar as the text that was typed, since -m compares
// text. Only a tag such as !!int asks for another type. The budget stops aliases
// that multiply.
func plainValue(node *yaml.Node, depth int, budget *int) (any, error) {
	if *budget -= 1 + len(node.Value); *budget < -maxFrontMatter || depth > 32 {
		return nil, errors.New("it nests or repeats too much")
	}
	values := make([]any, len(node.Content))
	for i, child := range node.Content {
		var err error
		if values[i], err = plainValue(child, depth+1, budget); err != nil {
			return nil, err
		}
	}
	switch node.Kind {
	case yaml.AliasNode:
		return plainValue(node.Alias, depth+1, budget)
	case yaml.SequenceNode:
		return values, nil
	case yaml.MappingNode:
		object := map[string]any{}
		for i := 0; i+1 < len(values); i += 2 {
			object[node.Content[i].Value] = values[i+1]
		}
		return object, nil
	}
	if node.Style&yaml.TaggedStyle != 0 || node.Tag == "!!null" {
		var typed any
		err := node.Decode(&typed)
		return typed, err
	}
	return node.Value, nil
}
