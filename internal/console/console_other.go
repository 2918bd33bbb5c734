//go:build !windows

package console

import (
	"errors"
	"os"
	"syscall"
)

func enableEscapes(*os.File) bool { return true }

// IsClosedPipe reports whether a write failed because the reader has gone, as head does.
func IsClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
