package container

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCompoundIndexIsBounded(t *testing.T) {
	source := &compoundSource{file: strings.NewReader("ab"), indexSize: maxCompoundIndex}
	_, err := source.ReadAt(make([]byte, 1), 0)
	require.ErrorIs(t, err, errDamagedCompound)
	source = &compoundSource{file: strings.NewReader("ab"), indexSize: maxCompoundIndex, isOpen: true}
	_, err = source.ReadAt(make([]byte, 1), 0)
	require.NoError(t, err)
}
