package webhook

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func answer(l *Listener, body io.Reader, signature, createdAt string) int {
	r := httptest.NewRequest(http.MethodPost, "/", body)
	r.Header.Set(signatureHeader, signature)
	r.Header.Set(createdAtHeader, createdAt)
	w := httptest.NewRecorder()
	l.ServeHTTP(w, r)
	return w.Code
}

func answerSigned(l *Listener, body []byte) int {
	return answer(l, bytes.NewReader(body), Sign(secret, body), fmt.Sprint(time.Now().Unix()))
}

// padded makes an event of exactly this size.
func padded(id string, size int) []byte {
	body := fmt.Appendf(nil, `{"id":%q}`, id)
	return append(body, bytes.Repeat([]byte(" "), size-len(body))...)
}

// recorder is a listener with what it has handled and said. Read handled after Close.
type recorder struct {
	*Listener
	handled, notes []string
}

func record() *recorder {
	r := &recorder{}
	handle := func(d Delivery) { r.handled = append(r.handled, string(d.Body)) }
	note := func(text string) { r.notes = append(r.notes, text) }
	r.Listener = Listen(Verifier{secret, DefaultTolerance}, 10, handle, note)
	return r
}

func TestASignedRequestNeverEndsTheSubscription(t *testing.T) {
	now := time.Now().Unix()
	fresh := fmt.Sprint(now)
	at := func(createdAt any) string { return fmt.Sprintf(`{"id":"a","createdAt":%v}`, createdAt) }
	for name, c := range map[string]struct{ body, header, dropped string }{
		"no createdAt":            {`{"id":"a"}`, fresh, ""},
		"null createdAt":          {at("null"), fresh, ""},
		"odd createdAt":           {at(`{"a":1}`), fresh, ""},
		"milliseconds":            {at(now * 1000), "", ""},
		"a fraction":              {at(fresh + ".25"), "", ""},
		"RFC 3339":                {at(time.Now().Format(`"` + time.RFC3339 + `"`)), "", ""},
		"no header":               {at(now), "", ""},
		"odd header":              {at(now), "NaN", ""},
		"no id or name":           {`{}`, fresh, ""},
		"fields of other types":   {`{"id":7,"event":[],"userId":{}}`, fresh, ""},
		"the largest size":        {string(padded("a", MaxBodySize)), fresh, ""},
		"old":                     {at(now - 3600), fresh, "old, outside the tolerance"},
		"old in milliseconds":     {at((now - 3600) * 1000), fresh, "old, outside the tolerance"},
		"old with an odd field":   {`{"id":7,"createdAt":1}`, fresh, "old, outside the tolerance"},
		"old header":              {`{}`, "1", "old, outside the tolerance"},
		"from the future":         {at(now + 3600), fresh, "in the future"},
		"from the distant future": {at("9e14"), fresh, "in the future"},
		"no time at all":          {`{}`, "soon", "its age is unknown"},
		"empty":                   {``, fresh, "not an event"},
		"null":                    {`null`, fresh, "not an event"},
		"not JSON":                {`{"id":`, fresh, "not an event"},
		"nested too deeply":       {`{"payload":` + strings.Repeat("[", 20_000), fresh, "not an event"},
		"too large":               {string(padded("a", MaxBodySize+1000)), fresh, "larger than the limit of 16 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			r := record()
			status := answer(r.Listener, strings.NewReader(c.body), Sign(secret, []byte(c.body)), c.header)
			r.Close()
			assert.Equal(t, http.StatusOK, status)
			if c.dropped == "" {
				assert.Empty(t, r.notes)
				assert.Equal(t, 1, len(r.handled)) //nolint:testifylint // Len would print a body of 16 MiB
				return
			}
			assert.Empty(t, r.handled)
			require.Len(t, r.notes, 1)
			assert.Contains(t, r.notes[0], c.dropped)
		})
	}
}

func TestOnlyTheWholeSignatureCounts(t *testing.T) {
	now := time.Now()
	header := fmt.Sprint(now.Unix())
	body := event("a", now)
	right := Sign(secret, body)
	verifier := Verifier{secret, DefaultTolerance}
	r := record()
	for _, wrong := range []string{"", " ", right[:2], right[:62], right + "00", right + "z", Sign("", body), Sign(secret, nil)} {
		_, err := verifier.Verify(body, wrong, header, now)
		require.ErrorIs(t, err, ErrSignature, "%q", wrong)
		assert.Equal(t, http.StatusBadRequest, answer(r.Listener, bytes.NewReader(body), wrong, header), "%q", wrong)
	}
	r.Close()
	assert.Empty(t, r.handled)

	_, err := verifier.Verify(body, strings.ToUpper(right), header, now)
	assert.NoError(t, err)
}

func TestABodyThatCannotBeCheckedAsksForARetry(t *testing.T) {
	r := record()
	header := fmt.Sprint(time.Now().Unix())
	cutOff := func(body []byte) io.Reader {
		return io.MultiReader(bytes.NewReader(body), iotest.ErrReader(io.ErrUnexpectedEOF))
	}
	small := []byte(`{}`)
	large := padded("a", MaxBodySize+1000)
	assert.Equal(t, http.StatusServiceUnavailable, answer(r.Listener, cutOff(small), Sign(secret, small), header))
	assert.Equal(t, http.StatusServiceUnavailable, answer(r.Listener, cutOff(large), "00", header))
	assert.Equal(t, http.StatusServiceUnavailable, answerSigned(r.Listener, make([]byte, maxCheckedSize+1000)))
	assert.Equal(t, http.StatusRequestEntityTooLarge, answer(r.Listener, bytes.NewReader(large), "00", header))
	r.Close()
	assert.Empty(t, r.handled)
	assert.True(t, r.memory.TryAcquire(maxHeldBytes), "refused requests must give their memory back")
}

func TestLargeEventsFillMemoryBeforeTheQueue(t *testing.T) {
	const room = 10_000
	proceed := make(chan struct{})
	l := Listen(Verifier{secret, DefaultTolerance}, 100, func(Delivery) { <-proceed }, func(string) {})
	require.True(t, l.memory.TryAcquire(maxHeldBytes-room))
	assert.Equal(t, http.StatusOK, answerSigned(l, padded("a", 4000)))
	assert.Equal(t, http.StatusOK, answerSigned(l, padded("b", 4000)))
	assert.Equal(t, http.StatusServiceUnavailable, answerSigned(l, padded("c", 4000)))
	assert.Equal(t, http.StatusOK, answerSigned(l, padded("d", 100)))
	close(proceed)
	l.Close()
	assert.True(t, l.memory.TryAcquire(room), "handled events must give their memory back")
}

func TestEventsWithoutAnIDRepeatOnlyWithTheSameBody(t *testing.T) {
	r := record()
	for _, body := range []string{`{"payload":1}`, `{"payload":2}`, `{"payload":1}`} {
		assert.Equal(t, http.StatusOK, answerSigned(r.Listener, []byte(body)))
	}
	r.Close()
	assert.Equal(t, []string{`{"payload":1}`, `{"payload":2}`}, r.handled)
}

func TestAClosedListenerAsksForARetry(t *testing.T) {
	r := record()
	r.Close()
	assert.Equal(t, http.StatusServiceUnavailable, answerSigned(r.Listener, []byte(`{}`)))
}
