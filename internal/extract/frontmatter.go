package extract

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"

	"unique-cli/internal/api"
	"unique-cli/internal/extract/reading"
)

const maxFrontMatter = 64 << 10

// TakeFrontMatter moves a leading block of YAML, TOML or JSON from the text into the metadata.
func (d *Document) TakeFrontMatter() {
	if len(d.Pages) == 0 || d.Metadata != nil {
		return
	}
	block, rest, parse := splitFrontMatter(strings.TrimLeft(d.Pages[0].Text, " \t\n"))
	if parse == nil {
		return
	}
	var err error
	if d.Metadata, err = parseFrontMatter(block, parse); err != nil {
		d.Flaws = append(d.Flaws, reading.Flaw{Kind: reading.BadMetadata, Detail: "its front matter gives no metadata: " + err.Error()})
	}
	if d.Metadata != nil {
		d.Pages[0].Text = rest
	}
}

// matterParser gives nil for a block that is no mapping, such as text between two rules.
type matterParser func(block string) (map[string]any, error)

// splitFrontMatter gives no parser if the text has no front matter.
func splitFrontMatter(text string) (block, rest string, parse matterParser) {
	opening, after, _ := strings.Cut(text, "\n")
	var closings []string
	switch strings.TrimSpace(opening) {
	case "---":
		// A rule, a blank line and a heading would also be valid YAML.
		if strings.HasPrefix(after, "\n#") {
			return "", "", nil
		}
		closings = []string{"---", "..."}
		parse = parseYAML
	case "+++":
		closings = []string{"+++"}
		parse = parseTOML
	case "{":
		return splitJSON(text)
	}
	end := 0
	for line := range strings.Lines(after) {
		if parse == nil || slices.Contains(closings, strings.TrimSpace(line)) {
			return after[:end], after[end+len(line):], parse
		}
		end += len(line)
	}
	return "", "", nil
}

// splitJSON needs text after the object. Otherwise the object is the document.
func splitJSON(text string) (block, rest string, parse matterParser) {
	decoder := json.NewDecoder(strings.NewReader(text[:min(len(text), maxFrontMatter)]))
	decoder.UseNumber()
	var object map[string]any
	if decoder.Decode(&object) != nil {
		return "", "", nil
	}
	end := decoder.InputOffset()
	if following := strings.TrimSpace(text[end:]); following == "" || following[0] == '{' {
		return "", "", nil
	}
	asText(object)
	return text[:end], text[end:], func(string) (map[string]any, error) { return object, nil }
}

func parseFrontMatter(block string, parse matterParser) (map[string]api.Value, error) {
	if len(block) > maxFrontMatter {
		return nil, fmt.Errorf("it is larger than the limit of %d KiB", maxFrontMatter>>10)
	}
	object, err := parse(block)
	if err != nil || object == nil {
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

func parseTOML(block string) (map[string]any, error) {
	object := map[string]any{}
	if err := toml.Unmarshal([]byte(block), &object); err != nil {
		return nil, err
	}
	asText(object)
	return object, nil
}

// asText turns each scalar into text, as it is in YAML front matter, since -m compares text.
func asText(value any) any {
	switch value := value.(type) {
	case nil:
		return nil
	case map[string]any:
		for key, inner := range value {
			value[key] = asText(inner)
		}
		return value
	case []any:
		for i, inner := range value {
			value[i] = asText(inner)
		}
		return value
	case time.Time:
		return value.Format(time.RFC3339Nano)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return withISOZone(fmt.Sprint(value))
}

// withISOZone rewrites a date such as Jekyll's "2025-03-01 14:30:00 +0100", so that it compares as a date.
func withISOZone(text string) string {
	for _, layout := range []string{"2006-01-02 15:04:05 Z0700", "2006-01-02 15:04:05 Z07:00", "2006-01-02 15:04 Z0700", "2006-01-02 15:04 Z07:00", "2006-01-02T15:04:05-0700"} {
		if at, err := time.Parse(layout, text); err == nil {
			return at.Format(time.RFC3339Nano)
		}
	}
	return text
}

func parseYAML(block string) (map[string]any, error) {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(block), &root); err != nil {
		return nil, err
	}
	if len(root.Content) == 0 || root.Content[0].Kind != yaml.MappingNode {
		return nil, nil
	}
	budget := maxFrontMatter
	value, err := plainValue(root.Content[0], 0, &budget)
	object, _ := value.(map[string]any)
	return object, err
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
	return withISOZone(node.Value), nil
}
