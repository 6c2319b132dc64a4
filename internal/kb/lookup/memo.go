package lookup

import "sync"

// Memo asks each question once, also when several goroutines have it at the same time.
type Memo[T any] struct {
	mu      sync.Mutex
	answers map[string]func() (T, error)
}

// Get gives the answer for a key, and calls ask only if there is none yet.
func (m *Memo[T]) Get(key string, ask func() (T, error)) (T, error) { return m.answer(key, ask)() }

// offer gives the answer to a question, unless that has been asked already.
func (m *Memo[T]) offer(key string, value T) {
	m.answer(key, func() (T, error) { return value, nil })
}

func (m *Memo[T]) has(key string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.answers[key] != nil
}

func (m *Memo[T]) answer(key string, ask func() (T, error)) func() (T, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.answers == nil {
		m.answers = map[string]func() (T, error){}
	}
	if m.answers[key] == nil {
		m.answers[key] = sync.OnceValues(ask)
	}
	return m.answers[key]
}
