# SPDX-License-Identifier: GPL-2.0

ccflags-y := -I$(src)/include/uapi -I$(src)/kernel

pnni-objects = $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(src)/kernel/$(1)/*.c)))

vatm-y := $(call pnni-objects,vatm)
pnni-y := $(call pnni-objects,fastpath) $(call pnni-objects,switch)

obj-m := vatm.o $(if $(call pnni-objects,switch),pnni.o)
