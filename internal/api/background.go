package api

import "context"

type backgroundKey struct{}

// InBackground marks work that nobody waits for. Its requests yield to all others, and cause no note.
func InBackground(ctx context.Context) context.Context {
	return context.WithValue(ctx, backgroundKey{}, true)
}

// IsBackground reports whether ctx comes from InBackground.
func IsBackground(ctx context.Context) bool { return ctx.Value(backgroundKey{}) != nil }
