package api

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/time/rate"

	"unique-cli/internal/config"
)

const roundTrip = 100 * time.Millisecond

// limitedServer answers on the clock of a synctest bubble, which a real socket would stop.
type limitedServer struct {
	allows     func(*limitedServer) bool
	retryAfter string
	// work is how much longer an answer takes than a refusal.
	work time.Duration

	mu               sync.Mutex
	arrived, allowed []time.Time
	notes            []string
}

func (s *limitedServer) RoundTrip(req *http.Request) (*http.Response, error) {
	s.mu.Lock()
	status := http.StatusTooManyRequests
	if s.allows == nil || s.allows(s) {
		status = http.StatusOK
		s.allowed = append(s.allowed, time.Now())
	}
	s.arrived = append(s.arrived, time.Now())
	s.mu.Unlock()
	time.Sleep(roundTrip)
	if status == http.StatusOK {
		time.Sleep(s.work)
	}
	return &http.Response{StatusCode: status, Header: http.Header{"Retry-After": {s.retryAfter}}, Body: io.NopCloser(strings.NewReader("{}")), Request: req}, nil
}

func (s *limitedServer) client(maxRate int) *Client {
	return New(config.Settings{Base: "http://127.0.0.1:1"}, Options{
		Transport: s, Timeout: time.Second, MaxRate: func() int { return maxRate },
		Waiting: func(note string) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.notes = append(s.notes, note)
		},
	})
}

func countSince(times []time.Time, from time.Time) int {
	first, _ := slices.BinarySearchFunc(times, from, time.Time.Compare)
	return len(times) - first
}

// askMany gives the time that the requests took, and the errors of those that failed.
func askMany(ctx context.Context, client *Client, count int) (time.Duration, []error) {
	start := time.Now()
	_, errs := Each(make([]int, count), func(int) (reply struct{}, err error) {
		return reply, client.call(ctx, request{method: http.MethodGet, path: "/x"}, &reply)
	})
	return time.Since(start), slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func TestALimitWithoutRetryAfterSlowsUsDown(t *testing.T) {
	type rule = func(*limitedServer) bool
	bucket := func(size int) rule {
		tokens := rate.NewLimiter(1, size)
		return func(*limitedServer) bool { return tokens.Allow() }
	}
	for name, allows := range map[string]rule{
		"fixed window":            func(s *limitedServer) bool { return countSince(s.allowed, time.Now().Truncate(time.Minute)) < 60 },
		"sliding window":          func(s *limitedServer) bool { return countSince(s.allowed, time.Now().Add(-time.Minute)) < 60 },
		"sliding, refusals count": func(s *limitedServer) bool { return countSince(s.arrived, time.Now().Add(-time.Minute)) < 60 },
		"bucket":                  bucket(60),
		"bucket without bursts":   bucket(1),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				server := &limitedServer{allows: allows}
				took, errs := askMany(t.Context(), server.client(0), 600)
				t.Log(took, len(server.arrived))
				assert.Empty(t, errs)
				assert.Less(t, took, 13*time.Minute)
				assert.Less(t, len(server.arrived), 800)
				require.Len(t, server.notes, 1)
				assert.Contains(t, server.notes[0], "slow down")
			})
		})
	}
}

func TestStrayRefusalsCostLittle(t *testing.T) {
	for name, allows := range map[string]func(*limitedServer) bool{
		"one in fifty":       func(s *limitedServer) bool { return len(s.arrived)%50 != 49 },
		"an outage at first": func(s *limitedServer) bool { return len(s.arrived) > 0 && time.Since(s.arrived[0]) > 2*time.Second },
	} {
		synctest.Test(t, func(t *testing.T) {
			took, errs := askMany(t.Context(), (&limitedServer{allows: allows}).client(0), 600)
			assert.Empty(t, errs, name)
			assert.Less(t, took, 15*time.Second, name)
		})
	}
}

func TestAServerThatAlwaysRefusesEndsEveryRequest(t *testing.T) {
	for retryAfter, bound := range map[string]time.Duration{"": 90 * time.Second, "1": 30 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			server := &limitedServer{allows: func(*limitedServer) bool { return false }, retryAfter: retryAfter}
			client := server.client(0)
			took, errs := askMany(t.Context(), client, 600)
			require.Len(t, errs, 600)
			require.ErrorContains(t, errs[599], "refused every request")
			assert.Equal(t, http.StatusTooManyRequests, StatusOf(errs[599]))
			assert.Less(t, took, bound)
			assert.Less(t, len(server.arrived), 70)

			server.allows = nil
			time.Sleep(10 * time.Second)
			_, errs = askMany(t.Context(), client, 3)
			assert.Empty(t, errs, "a later command gets a new chance")
		})
	}
}

func TestMaxRateHoldsForEveryMinuteAndSecond(t *testing.T) {
	for _, perMinute := range []int{1, 7, 60, 600} {
		synctest.Test(t, func(t *testing.T) {
			server := &limitedServer{allows: func(s *limitedServer) bool { return len(s.arrived) != 1 }}
			took, errs := askMany(t.Context(), server.client(perMinute), 3*perMinute)
			require.Empty(t, errs, "waiting is no timeout")
			assert.Less(t, took, 185*time.Second)
			for i, at := range server.arrived {
				assert.LessOrEqual(t, countSince(server.arrived[:i+1], at.Add(-time.Minute)), perMinute)
				assert.LessOrEqual(t, countSince(server.arrived[:i+1], at.Add(-time.Second)), max(perMinute/60, 1))
			}
		})
	}
}

func TestWaitingForTheRateEndsWithAnInterruptAndNotWithATimeLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := (&limitedServer{}).client(1)
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		took, errs := askMany(ctx, client, 3)
		assert.Equal(t, time.Second, took)
		assert.Equal(t, []error{context.Canceled, context.Canceled}, errs)
		assert.NoError(t, client.callModel(t.Context(), request{method: http.MethodPost, path: "/x"}, time.Second, &struct{}{}))
	})
}

func TestTheBackgroundYields(t *testing.T) {
	for maxRate, bound := range map[int]time.Duration{0: 5 * roundTrip, 60: 5200 * time.Millisecond} {
		synctest.Test(t, func(t *testing.T) {
			client := (&limitedServer{}).client(maxRate)
			var crawl sync.WaitGroup
			crawl.Go(func() {
				_, errs := askMany(InBackground(t.Context()), client, 1000)
				assert.Empty(t, errs)
			})
			time.Sleep(1050 * time.Millisecond)
			start := time.Now()
			for range 5 {
				askMany(t.Context(), client, 1)
			}
			assert.LessOrEqual(t, time.Since(start), bound)
			crawl.Wait()
		})
	}
}

func TestTheBackgroundCausesNoNote(t *testing.T) {
	for _, retryAfter := range []string{"", "10"} {
		synctest.Test(t, func(t *testing.T) {
			server := &limitedServer{allows: func(s *limitedServer) bool { return len(s.arrived) > 5 }, retryAfter: retryAfter}
			_, errs := askMany(InBackground(t.Context()), server.client(0), 1)
			assert.Empty(t, errs)
			assert.Empty(t, server.notes)
		})
	}
}

func TestARetryDoesNotWaitBehindAllNewRequests(t *testing.T) {
	const newRequests = 100
	synctest.Test(t, func(t *testing.T) {
		server := &limitedServer{allows: func(s *limitedServer) bool { return len(s.arrived) > 0 }}
		client := server.client(60)
		var answeredWithTheRetry int
		var requests sync.WaitGroup
		requests.Go(func() {
			_, errs := askMany(t.Context(), client, 1)
			assert.Empty(t, errs)
			server.mu.Lock()
			defer server.mu.Unlock()
			answeredWithTheRetry = len(server.allowed)
		})
		// The first request is on its way, and the others queue up before its refusal comes back.
		synctest.Wait()
		for range newRequests {
			requests.Go(func() { askMany(t.Context(), client, 1) })
		}
		requests.Wait()
		assert.Len(t, server.allowed, newRequests+1)
		// The heads of the two queues compete for each turn, so the retry may lose a few.
		assert.Less(t, answeredWithTheRetry, newRequests/2)
	})
}

func TestRetryAfterCostsLittleMoreThanItsAbsence(t *testing.T) {
	type rule = func(*limitedServer) bool
	bucket := func(size int) rule {
		tokens := rate.NewLimiter(20, size)
		return func(*limitedServer) bool { return tokens.Allow() }
	}
	for name, c := range map[string]struct {
		allows rule
		bound  time.Duration
	}{
		"fixed window":          {func(s *limitedServer) bool { return countSince(s.allowed, time.Now().Truncate(time.Second)) < 20 }, 13 * time.Second},
		"sliding window":        {func(s *limitedServer) bool { return countSince(s.allowed, time.Now().Add(-time.Second)) < 20 }, 13 * time.Second},
		"bucket":                {bucket(20), 13 * time.Second},
		"small bucket":          {bucket(5), 18 * time.Second},
		"bucket without bursts": {bucket(1), 36 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			// Refusals overtake the answers, which then arrive during the pause.
			server := &limitedServer{allows: c.allows, retryAfter: "1", work: 20 * time.Millisecond}
			took, errs := askMany(t.Context(), server.client(0), 200)
			assert.Empty(t, errs, name)
			assert.Less(t, took, c.bound, name)
			assert.Empty(t, server.notes, name)
		})
	}
}
