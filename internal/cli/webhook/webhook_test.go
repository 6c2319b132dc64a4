package webhook

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const secret = "s3cret"

func event(id string, at time.Time) []byte {
	return fmt.Appendf(nil, `{"id":%q,"version":1,"createdAt":%d}`, id, at.Unix())
}

func TestSignMatchesRFC4231(t *testing.T) {
	assert.Equal(t, "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843", Sign("Jefe", []byte("what do ya want for nothing?")))
}

func TestBothTimesMustBeFresh(t *testing.T) {
	now := time.Unix(1_700_000_000, 0)
	verify := func(body []byte, header time.Time) error {
		_, err := Verifier{secret, DefaultTolerance}.Verify(body, Sign(secret, body), fmt.Sprint(header.Unix()), now)
		return err
	}
	old := now.Add(-301 * time.Second)
	require.NoError(t, verify(event("a", now.Add(-300*time.Second)), now))
	require.ErrorContains(t, verify(event("a", old), now), "the body's createdAt is 5m1s old")
	require.ErrorContains(t, verify(event("a", now), old), "header is 5m1s old")
	require.ErrorContains(t, verify(event("a", now.Add(time.Hour)), now), "in the future")
	require.NoError(t, verify([]byte(`{}`), now))
	require.NoError(t, verify([]byte(`{"createdAt":null}`), now))
	require.ErrorContains(t, verify([]byte(`{}`), old), "header is 5m1s old")
	require.ErrorContains(t, verify([]byte(`{"createdAt":"soon"}`), now), "createdAt is not a time")
	require.ErrorContains(t, verify([]byte(`[]`), now), "not an event")
	for _, name := range Events() {
		body, err := Sample(name, now)
		require.NoError(t, err)
		assert.NoError(t, verify(body, now))
	}
}

func TestAFullQueueAsksForARetryAndLosesNothing(t *testing.T) {
	var handled []string
	busy := make(chan bool, 10)
	release := make(chan struct{})
	listener := Listen(Verifier{secret, DefaultTolerance}, 1, func(d Delivery) {
		busy <- true
		<-release
		handled = append(handled, d.Event.ID)
	}, func(string) {})
	server := httptest.NewServer(listener)
	defer server.Close()
	post := func(key string, body []byte) int {
		status, err := Sender{URL: server.URL}.post(t.Context(), Signed(key, body, time.Now()))
		require.NoError(t, err)
		return status
	}
	deliver := func(id string) int { return post(secret, event(id, time.Now())) }
	assert.Equal(t, http.StatusBadRequest, post("wrong", event("a", time.Now())))
	assert.Equal(t, http.StatusOK, deliver("a"))
	<-busy
	assert.Equal(t, []int{200, 200, 503}, []int{deliver("b"), deliver("a"), deliver("c")})
	close(release)
	<-busy
	assert.Equal(t, http.StatusOK, deliver("c"))
	listener.Close()
	assert.Equal(t, []string{"a", "b", "c"}, handled)
}

func TestThePlatformsRetryRules(t *testing.T) {
	for status, want := range map[int]int32{204: 1, 302: 6, 404: 1, 429: 6, 500: 6} {
		var tries atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			tries.Add(1)
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(status)
		}))
		err := Sender{URL: server.URL, Note: func(string) {}}.Send(t.Context(), Signed(secret, nil, time.Now()))
		server.Close()
		assert.Equal(t, status == 204, err == nil, status)
		assert.Equal(t, want, tries.Load(), status)
	}
}

func TestVerifyNeedsATimeInTheHeader(t *testing.T) {
	now := time.Now()
	body := event("a", now)
	for _, header := range []string{"", "soon"} {
		_, err := Verifier{secret, DefaultTolerance}.Verify(body, Sign(secret, body), header, now)
		require.ErrorContains(t, err, "header is missing or not a time")
		_, err = Verifier{Secret: secret}.Verify(body, Sign(secret, body), header, now)
		require.NoError(t, err, "a tolerance of 0 checks no time")
	}
}

func TestRetriesBackOffAndHideTheAddress(t *testing.T) {
	hangUp := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer hangUp.Close()
	var delays []string
	sender := Sender{URL: hangUp.URL + "/?token=private", FirstDelay: time.Millisecond, Note: func(text string) {
		assert.NotContains(t, text, "private")
		_, delay, _ := strings.Cut(text, "trying again in ")
		delays = append(delays, delay)
	}}
	err := sender.Send(t.Context(), Signed(secret, nil, time.Now()))
	require.ErrorContains(t, err, "not delivered in 6 tries")
	assert.NotContains(t, err.Error(), "private")
	assert.Equal(t, []string{"1ms", "2ms", "4ms", "8ms", "16ms"}, delays)
}

func TestOnlyThePlatformsHeadersAreForwarded(t *testing.T) {
	received := make(chan http.Header, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { received <- r.Header }))
	defer server.Close()
	delivery := Signed(secret, []byte(`{}`), time.Now())
	delivery.Header.Set("Authorization", "added by a proxy")
	require.NoError(t, Sender{URL: server.URL}.Send(t.Context(), delivery))
	header := <-received
	assert.Equal(t, Sign(secret, delivery.Body), header.Get(signatureHeader))
	assert.Empty(t, header.Get("Authorization"))
}
