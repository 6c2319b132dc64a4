package main

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// testSet is a published collection as text files, with the files that answer each query.
type testSet struct {
	texts   map[string]string // by file name
	queries []judgedQuery
}

type judgedQuery struct {
	text     string
	relevant []string
}

// blankName gives a document a file name that says nothing about it, not even its place in the collection.
func blankName(id string) string {
	sum := sha256.Sum256([]byte(id))
	return fmt.Sprintf("d%d.txt", binary.BigEndian.Uint64(sum[:])>>16)
}

// titleName makes a title into a file name that every system allows, and notes it as taken.
func titleName(title string, taken map[string]bool) string {
	const longestName = 200 // bytes; file systems allow 255
	name := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, r) {
			return ' '
		}
		return r
	}, title)
	name = strings.Trim(strings.ToValidUTF8(name[:min(len(name), longestName)], ""), " .")
	for taken[strings.ToLower(name)] {
		name += "_"
	}
	taken[strings.ToLower(name)] = true
	return name + ".txt"
}

// readSciFact takes the validation claims as queries, and the abstracts that they cite as the answers.
func readSciFact(dir string, titlesAsNames bool) (testSet, error) {
	archive, err := zip.OpenReader(filepath.Join(dir, "data", "scifact.zip"))
	if err != nil {
		return testSet{}, err
	}
	defer archive.Close()
	papers, err := readColumns(archive, "corpus_train.csv", "doc_id", "title", "abstract")
	if err != nil {
		return testSet{}, err
	}
	claims, err := readColumns(archive, "claims_validation.csv", "id", "claim", "cited_doc_ids")
	if err != nil {
		return testSet{}, err
	}
	set := testSet{texts: map[string]string{}}
	names := map[string]string{}
	taken := map[string]bool{}
	for _, paper := range papers {
		name := blankName(paper["doc_id"])
		if titlesAsNames {
			name = titleName(paper["title"], taken)
		}
		names[paper["doc_id"]] = name
		set.texts[name] = paper["title"] + "\n\n" + joinSentences(paper["abstract"]) + "\n"
	}
	// A claim has one row for each piece of evidence.
	claims = slices.CompactFunc(claims, func(a, b map[string]string) bool { return a["id"] == b["id"] })
	for _, claim := range claims {
		query := judgedQuery{text: claim["claim"]}
		for _, id := range strings.FieldsFunc(claim["cited_doc_ids"], func(r rune) bool { return !unicode.IsDigit(r) }) {
			query.relevant = append(query.relevant, names[id])
		}
		set.queries = append(set.queries, query)
	}
	return set, nil
}

// joinSentences reads a list as NumPy prints it: in brackets, with one quoted sentence on each line.
func joinSentences(list string) string {
	var sentences []string
	for _, line := range lines(strings.Trim(list, "[]")) {
		sentences = append(sentences, strings.Trim(line, ` '"`))
	}
	return strings.NewReplacer(`\n`, " ", `\'`, "'").Replace(strings.Join(sentences, " "))
}

// readColumns gives the named columns of each row of a CSV file.
func readColumns(files fs.FS, name string, columns ...string) ([]map[string]string, error) {
	f, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(records) == 0 {
		return nil, fmt.Errorf("%s is empty", name)
	}
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for _, column := range columns {
			place := slices.Index(records[0], column)
			if place < 0 {
				return nil, fmt.Errorf("%s has no column %s", name, column)
			}
			row[column] = record[place]
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// tatqaContext is a table from an annual report, with the paragraphs around it.
type tatqaContext struct {
	Table struct {
		ID   string     `json:"uid"`
		Rows [][]string `json:"table"`
	} `json:"table"`
	Paragraphs []struct {
		Text string `json:"text"`
	} `json:"paragraphs"`
	Questions []struct {
		Text string `json:"question"`
	} `json:"questions"`
}

func (c tatqaContext) text() string {
	var text strings.Builder
	for _, row := range c.Table.Rows {
		text.WriteString(strings.Join(row, " | ") + "\n")
	}
	for _, paragraph := range c.Paragraphs {
		text.WriteString("\n" + paragraph.Text + "\n")
	}
	return text.String()
}

// readTATQA asks the dev questions of the dev and test contexts.
func readTATQA(dir string) (testSet, error) {
	dev, err := readJSON[[]tatqaContext](filepath.Join(dir, "dataset_raw", "tatqa_dataset_dev.json"))
	if err != nil {
		return testSet{}, err
	}
	test, err := readJSON[[]tatqaContext](filepath.Join(dir, "dataset_raw", "tatqa_dataset_test.json"))
	if err != nil {
		return testSet{}, err
	}
	set := testSet{texts: map[string]string{}}
	for _, c := range slices.Concat(dev, test) {
		set.texts[blankName(c.Table.ID)] = c.text()
	}
	for _, c := range dev {
		for _, question := range c.Questions {
			set.queries = append(set.queries, judgedQuery{question.Text, []string{blankName(c.Table.ID)}})
		}
	}
	return set, nil
}

type xquadFile struct {
	Articles []struct {
		Paragraphs []struct {
			Text      string `json:"context"`
			Questions []struct {
				Text string `json:"question"`
			} `json:"qas"`
		} `json:"paragraphs"`
	} `json:"data"`
}

// readGermanXQuAD makes a document of each paragraph.
func readGermanXQuAD(dir string) (testSet, error) {
	file, err := readJSON[xquadFile](filepath.Join(dir, "xquad.de.json"))
	if err != nil {
		return testSet{}, err
	}
	set := testSet{texts: map[string]string{}}
	for _, article := range file.Articles {
		for _, paragraph := range article.Paragraphs {
			name := blankName(strconv.Itoa(len(set.texts)))
			set.texts[name] = paragraph.Text + "\n"
			for _, question := range paragraph.Questions {
				set.queries = append(set.queries, judgedQuery{question.Text, []string{name}})
			}
		}
	}
	return set, nil
}

func readJSON[T any](file string) (value T, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(data, &value); err != nil {
		return value, fmt.Errorf("%s: %w", file, err)
	}
	return value, nil
}
