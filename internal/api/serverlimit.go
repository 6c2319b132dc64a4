package api

import (
	"fmt"
	"slices"
	"time"
)

// These times are multiples of the first delay of the back-off. The comments give their usual lengths.
const (
	// realRefusal, half a second, tells a limit from a stray 429.
	realRefusal = 5
	// maxGap, 1.1 s, is the slowest pace that we guess. The back-off copes with a stricter server.
	maxGap = 11
	// maxBackOff is 5 s.
	maxBackOff = 50
	// patience, 75 s, outlasts a limit by the minute.
	patience = 750
)

const (
	// maxRateLimits is how many pauses in a row a server gets to recover in, at the least.
	maxRateLimits = 8
	// minSample is how many answers it takes to guess a pace at the first refusal, which may be only an outage.
	minSample = 10
	// askedTrial is how many answers a pace is kept for, where trying a quicker one costs a whole Retry-After.
	askedTrial = 100
	// speedUpSteps sets how soon a guessed pace is dropped: within about 100 answers.
	speedUpSteps = 1000
)

// serverLimit learns from 429s how fast a server may be asked. The pacer's lock guards it.
type serverLimit struct {
	firstDelay time.Duration
	// slots is how many requests may be in flight, and gap the time between two.
	slots int
	gap   time.Duration
	// met is set once the server has shown a limit without saying how long to wait.
	met bool

	// round counts the pauses. Requests that were sent together are refused together, and count once.
	round int
	// streak counts the rounds since the last answer.
	streak                    int
	firstRefusal, lastRefusal time.Time
	refusal                   error
	// asked is the Retry-After of that refusal.
	asked time.Duration
	// answers holds the times of those in the last minute, since the pace was last guessed.
	answers []time.Time
	// trial counts down the answers at the guessed pace. Below zero the pace quickens, since the limit may be gone.
	trial int
}

// refused notes a 429, and gives the pause that is due.
func (l *serverLimit) refused(round int, err error, asked time.Duration) time.Duration {
	if round != l.round {
		return 0
	}
	if l.streak == 0 || time.Since(l.lastRefusal) > patience*l.firstDelay+l.asked {
		l.streak = 0
		l.firstRefusal = time.Now()
	}
	l.round++
	l.streak++
	l.lastRefusal = time.Now()
	l.refusal = err
	l.asked = asked
	l.slots = max(l.slots/4, 1)
	if asked == 0 && time.Since(l.firstRefusal) >= realRefusal*l.firstDelay {
		l.met = true
	}
	return min(l.firstDelay<<min(l.streak-1, maxRateLimits), maxBackOff*l.firstDelay)
}

// answered notes any other reply. After a real refusal, the pace is guessed from what got through.
func (l *serverLimit) answered(round int) {
	if round == l.round {
		if l.streak > 0 && time.Since(l.firstRefusal) >= realRefusal*l.firstDelay {
			l.guessPace()
		}
		l.streak = 0
		l.slots = min(l.slots+1, MaxInFlight)
	}
	l.answers = append(l.answers, time.Now())
	recent := slices.IndexFunc(l.answers, func(at time.Time) bool { return time.Since(at) <= time.Minute })
	l.answers = l.answers[recent:]
	l.trial = max(l.trial-1, -speedUpSteps)
	if l.trial < 0 {
		l.gap = l.gap * time.Duration(speedUpSteps+l.trial) / speedUpSteps
	}
}

func (l *serverLimit) guessPace() {
	answers := l.answers
	l.answers = nil
	count := len(answers)
	// A streak before this one shows that it is no outage.
	if count == 0 || (count < minSample && l.round == l.streak) {
		return
	}
	average := min(time.Since(answers[0])/time.Duration(count), maxGap*l.firstDelay)
	switch {
	case l.asked == 0:
		l.gap = average
		l.trial = count
		l.met = true
	case count < minSample || l.gap > 0:
		// The average includes the pause that the server asked for, so it is only the slowest pace worth trying.
		// A server that takes a large burst after each pause needs no pace at all.
		l.gap = min(max(2*l.gap, l.firstDelay/4), average)
		l.trial = askedTrial
	}
}

// lastingRefusal gives the error for all waiting requests, while the server has been refusing everything for too long.
func (l *serverLimit) lastingRefusal() error {
	lasted := l.lastRefusal.Sub(l.firstRefusal)
	// A server that says when to come back, and then refuses again, has had its chance.
	tooLong := l.streak >= maxRateLimits && (l.asked > 0 || lasted >= patience*l.firstDelay)
	if !tooLong || time.Since(l.lastRefusal) > maxBackOff*l.firstDelay {
		return nil
	}
	return fmt.Errorf("the server has refused every request for %s: %w", lasted.Round(time.Second), l.refusal)
}
