package config

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// assignment is one NAME=value of an env file.
type assignment struct {
	name string
	line int
	// text is the value as written, without its quotes and its comment.
	text string
	// quote is ", ' or 0.
	quote byte
	// unclear is set for NAME= #x, where #x may be the value or a comment.
	unclear bool
}

// parseAssignments splits an env file. The dotenv libraries are of no use here:
// they drop an unknown $NAME silently, and their errors quote the file's secrets.
func parseAssignments(content string) ([]assignment, error) {
	var all []assignment
	line := 1
	for rest := content; rest != ""; {
		next := strings.TrimLeftFunc(rest, unicode.IsSpace)
		switch {
		case len(next) < len(rest):
		case rest[0] == '#':
			next = rest[lineLength(rest):]
		default:
			found, after, err := cutAssignment(rest)
			if err != nil {
				return nil, fmt.Errorf("line %d %w", line, err)
			}
			found.line = line
			all = append(all, found)
			next = after
		}
		line += strings.Count(rest[:len(rest)-len(next)], "\n")
		rest = next
	}
	return all, nil
}

func cutAssignment(text string) (found assignment, rest string, err error) {
	separator := strings.IndexFunc(text, func(r rune) bool { return !isWordCharacter(r) && r != '.' && !isBlank(r) })
	if separator < 0 || (text[separator] != '=' && text[separator] != ':') {
		return found, "", errors.New("is not NAME=value")
	}
	words := strings.Fields(text[:separator])
	if len(words) > 1 && words[0] == "export" {
		words = words[1:]
	}
	found.name = strings.Join(words, " ")

	rest = text[separator+1:]
	value := strings.TrimLeftFunc(rest, isBlank)
	if strings.HasPrefix(value, `"`) || strings.HasPrefix(value, "'") {
		found.quote = value[0]
		found.text, rest, err = cutQuoted(value)
		return found, rest, err
	}
	end := lineLength(rest)
	written, comment := cutComment(rest[:end])
	found.text = strings.TrimSpace(written)
	found.unclear = found.text == "" && len(comment) > 1 && !isBlank(rune(comment[1]))
	return found, rest[end:], nil
}

// cutQuoted takes a value that starts with a quote. It may span lines.
func cutQuoted(text string) (value, rest string, err error) {
	quote := text[0]
	for i := 1; i < len(text); i++ {
		if text[i] == '\\' {
			i++
			continue
		}
		if text[i] != quote {
			continue
		}
		rest = text[i+1:]
		if rest != "" && rest[0] != '#' && strings.TrimLeftFunc(rest, unicode.IsSpace) == rest {
			return "", "", errors.New("has text after a closing quote, or lacks a closing quote")
		}
		return text[1:i], rest, nil
	}
	return "", "", errors.New("lacks a closing quote")
}

// cutComment splits at the first # after a space. Any other # is part of the value.
func cutComment(line string) (value, comment string) {
	afterBlank := false
	for i, r := range line {
		if r == '#' && afterBlank {
			return line[:i], line[i:]
		}
		afterBlank = isBlank(r)
	}
	return line, ""
}

func lineLength(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	return len(line)
}

func isBlank(r rune) bool { return r != '\n' && unicode.IsSpace(r) }

func isWordCharacter(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsNumber(r) }
