package reading

import (
	"io"

	"golang.org/x/text/encoding"

	"unique-cli/internal/text/textfile"
)

// Decode turns bytes that declare no encoding into text. If they are not Unicode, it
// takes the encoding that the user has named, or else guesses and notes that as a flaw.
func (r *Reading) Decode(data []byte) (string, error) {
	text, err := textfile.Decode(data)
	if err == nil && !text.Guessed {
		return text.Content, nil
	}
	r.dependsOnEncoding = true
	if named := r.NamedEncoding(); named != nil {
		if data, err = named.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
		text, err = textfile.Decode(data)
		return text.Content, err
	}
	if err == nil {
		r.Flaw(GuessedEncoding, "it is not Unicode, so its letters may be wrong: name its code page with --encoding")
	}
	return text.Content, err
}

// DecodeFile is Decode for a whole file.
func (r *Reading) DecodeFile(file *io.SectionReader) (string, error) {
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return "", err
	}
	return r.Decode(data)
}

// NamedEncoding gives the encoding that the user has named, or nil.
func (r *Reading) NamedEncoding() encoding.Encoding { return r.settings.Encoding }
