package kb

import "sync"

// memo asks each question once, also when several goroutines have it at the same time.
type memo[T any] struct {
	mu      sync.Mutex
	answers map[string]func() (T, error)
}

func (m *memo[T]) get(key string, ask func() (T, error)) (T, error) { return m.answer(key, ask)() }

// offer gives the answer to a question, unless that has been asked already.
func (m *memo[T]) offer(key string, value T) {
	m.answer(key, func() (T, error) { return value, nil })
}

func (m *memo[T]) has(key string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.answers[key] != nil
}

func (m *memo[T]) answer(key string, ask func() (T, error)) func() (T, error) {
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
