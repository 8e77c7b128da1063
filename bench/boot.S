// The floppy from which bochs.py starts a static Linux program with no operating system. It enters
// 64-bit mode, reads the program's memory from the hard disk, and answers its few system calls.
.intel_syntax noprefix
.set TABLES, 0x1000              // Three levels of page tables map the first GiB to itself.
.set IMAGE, 0x3fe000             // The program's stack starts here, with its arguments.
.set ENTRY, IMAGE + 0x1000
.set SECTORS, ENTRY + 8
.set CONSOLE, 0xe9               // Bochs prints what goes to this port.

.macro model_register number, value
  mov ecx, \number
  mov eax, \value
  xor edx, edx
  wrmsr
.endm

.macro put port, value
  mov dx, \port
  mov al, \value
  out dx, al
.endm

.code16
.globl _start
_start:
  xor ax, ax
  mov ds, ax
  mov es, ax
  mov ss, ax
  mov sp, 0x7c00
  mov ax, 0x0201                 // The BIOS reads the second sector of this file.
  mov cx, 2
  mov dh, 0
  mov bx, 0x7e00
  int 0x13
  cli
  put 0x92, 2                    // Addresses beyond 1 MiB.
  mov di, TABLES
  xor eax, eax
  mov cx, 3 * 1024
  rep stosd
  mov dword ptr [TABLES], TABLES + 0x1003
  mov dword ptr [TABLES + 0x1000], TABLES + 0x2003
  mov di, TABLES + 0x2000
  mov eax, 0x83                  // A page of 2 MiB.
  mov cx, 512
1:mov [di], eax
  add eax, 0x200000
  add di, 8
  loop 1b
  mov eax, 0x40620               // XSAVE, SSE and wide page tables.
  mov cr4, eax
  mov eax, TABLES
  mov cr3, eax
  model_register 0xc0000080, 0x101  // 64-bit mode and `syscall`.
  lgdt [segments_pointer]
  mov eax, 0x80000033            // Paging and protection.
  mov cr0, eax
  ljmp 8, offset start64
segments: .quad 0, 0x00af9a000000ffff, 0x00cf92000000ffff
segments_pointer: .word 23
  .long segments
.org 510
.word 0xaa55

.code64
start64:
  xor ecx, ecx
  xor edx, edx
  mov eax, 0xe7                  // The registers of AVX-512.
  xsetbv
  mov ecx, 0xc0000081            // The segment and the address to which `syscall` jumps.
  xor eax, eax
  mov edx, 8
  wrmsr
  model_register 0xc0000082, "offset system_call"
  fninit
  mov edi, IMAGE
  xor ebx, ebx
1:put 0x1f2, 1                   // Asks the disk for the one sector whose number is in ebx.
  put 0x1f3, bl
  put 0x1f4, bh
  put 0x1f5, 0
  put 0x1f6, 0xe0
  put 0x1f7, 0x20
2:in al, dx
  and al, 0x88
  cmp al, 8
  jne 2b
  mov dx, 0x1f0
  mov ecx, 256
  rep insw
  inc ebx
  cmp edi, SECTORS
  jb 1b
  cmp ebx, [SECTORS]
  jb 1b
  mov rsp, IMAGE
  xor edx, edx
  jmp [ENTRY]

system_call:
  mov [caller_stack], rsp
  mov rsp, 0x7000
  push rcx
  push rdx
  push rsi
  cmp eax, 1
  je write
  cmp eax, 12
  je brk
  cmp eax, 158
  je arch_prctl
  cmp eax, 231
  je exit_group
  cmp eax, 10                    // mprotect and futex have nothing to do here.
  je succeed
  cmp eax, 202
  je succeed
  mov rax, -38                   // ENOSYS, after which the C library does without.
  jmp return
write:
  mov rax, rdx
  mov rcx, rdx
  mov dx, CONSOLE
  rep outsb
  jmp return
brk:
  mov rax, [heap_end]
  test rdi, rdi
  cmovnz rax, rdi
  mov [heap_end], rax
  jmp return
arch_prctl:                      // The base of the thread's own variables.
  model_register 0xc0000100, esi
succeed:
  xor eax, eax
return:
  pop rsi
  pop rdx
  pop rcx
  mov rsp, [caller_stack]
  jmp rcx
exit_group:
  test edi, edi
  setnz al
  add [status], al
  mov dx, CONSOLE
  mov esi, offset farewell
  mov ecx, shutdown - farewell
  rep outsb
  mov dx, 0x8900                 // Bochs ends when it reads this word here.
  mov ecx, 8
  rep outsb

farewell: .ascii "exit status "
status: .ascii "0\n"
shutdown: .ascii "Shutdown"
caller_stack: .quad 0
heap_end: .quad 0x4000000
.org 1024
