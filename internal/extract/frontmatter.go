package extract

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"unique-cli/internal/api"
)

const maxFrontMatter = 64 << 10

// TakeFrontMatter moves a leading YAML block from the text into the metadata.
func (d *Document) TakeFrontMatter() {
	if len(d.Pages) == 0 {
		return
	}
	opening, rest, _ := strings.Cut(strings.TrimLeft(d.Pages[0].Text, " \t\n"), "\n")
	// A rule, a blank line and a heading would also be valid YAML.
	if strings.TrimSpace(opening) != "---" || strings.HasPrefix(rest, "\n#") {
		return
	}
	end := 0
	for line := range strings.Lines(rest) {
		if mark := strings.TrimSpace(line); mark != "---" && mark != "..." {
			end += len(line)
			continue
		}
		var err error
		if d.Metadata, err = parseFrontMatter(rest[:end]); err != nil {
			d.Flaws = append(d.Flaws, Flaw{BadMetadata, "its front matter gives no metadata: " + err.Error()})
		}
		if d.Metadata != nil {
			d.Pages[0].Text = rest[end+len(line):]
		}
		return
	}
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
	*budget -= 1 + len(node.Value)
	if *budget < -maxFrontMatter || depth > 32 {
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
