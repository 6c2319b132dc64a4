// Every Go program for Windows takes its random numbers from ProcessPrng in
// bcryptprimitives.dll, which Wine 8 lacks. This stands in for that library, in
// the tests alone. SystemFunction036 is the older name of the same service.
#include <windows.h>

BOOLEAN WINAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
	return SystemFunction036(buffer, (ULONG)length);
}
