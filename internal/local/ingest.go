package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/words"
)

// ingested is what became of a file's bytes.
type ingested struct {
	// metadata comes from a mail's header or from front matter.
	metadata map[string]api.Value
	indexedText
	state   string
	problem Problem
	// transient marks a problem that may be gone at the next try.
	transient bool
	// dependsOnEncoding and mayNeedConverting say which options would give other text.
	dependsOnEncoding, mayNeedConverting bool
}

// ingest reads the text of a file. A file that cannot be read is a result with a problem.
// An error means that the job was interrupted, or that the PDF engine did not start.
func (s *Store) ingest(ctx context.Context, f *File, withFrontMatter bool) (ingested, error) {
	doc, err := s.extractBlob(ctx, f)
	if ctx.Err() != nil {
		return ingested{}, ctx.Err()
	}
	if errors.Is(err, extract.ErrEngine) {
		return ingested{}, err
	}
	var frontMatter passage
	if withFrontMatter && len(doc.Pages) > 0 && (f.MimeType == mimetype.Markdown || f.MimeType == mimetype.Text) {
		whole := doc.Pages[0]
		doc.TakeFrontMatter()
		if s.ReadOnly() { // the sample's front matter only stands in for metadata
			frontMatter = passage{page: whole.Number, text: strings.TrimSuffix(whole.Text, doc.Pages[0].Text)}
		}
	}
	result := ingested{metadata: doc.Metadata, state: stateFinished, problem: problemOfFlaws(doc.Flaws), dependsOnEncoding: doc.DependsOnEncoding}
	for _, page := range doc.Pages {
		for _, text := range split(page.Text) {
			result.passages = append(result.passages, passage{page: page.Number, text: text})
		}
	}
	if len(result.passages) >= 1<<chunkBits {
		err = fmt.Errorf("it has more than the limit of %d pages", 1<<chunkBits-1)
	}
	lacksProgram := strings.Contains(result.problem.Detail(), extract.ErrNoConverter.Error())
	result.mayNeedConverting = result.problem.Kind() == string(extract.PartlyRead) && (!s.options.Reading.Convert || lacksProgram)
	if err != nil {
		result.fail(err)
	} else if len(result.passages) == 0 && frontMatter.text == "" {
		result.problem = newProblem(kindNoText, cmp.Or(result.problem.Detail(), "it holds no text"))
	}
	analyser, ok := s.analysers.Get().(*words.Analyser)
	if !ok {
		analyser = &words.Analyser{}
	}
	defer s.analysers.Put(analyser)
	result.indexedText = analysed(analyser, result.passages)
	if err == nil {
		result.frontMatter = frontMatter
	}
	return result, nil
}

func (i *ingested) fail(err error) {
	_, unreadable := errors.AsType[syscall.Errno](err)
	i.indexedText = indexedText{}
	i.problem = problemOfFailure(err)
	i.transient = unreadable || errors.Is(err, extract.ErrWorkerStopped)
	i.mayNeedConverting = errors.Is(err, extract.ErrNeedsConvert) || errors.Is(err, extract.ErrNoConverter)
	i.state = stateFailed
	if errors.Is(err, extract.ErrUnsupported) {
		i.state = stateUnsupported
	}
}

func (s *Store) extractBlob(ctx context.Context, f *File) (extract.Document, error) {
	blob, err := s.openBlob(f.blob)
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return extract.Document{}, err
	}
	defer blob.Close()
	return s.extractor.Read(ctx, f.MimeType, io.NewSectionReader(blob, 0, f.ByteSize))
}
