" vint: -ProhibitAutocmdWithNoGroup
autocmd BufRead,BufNewFile *.tta setfiletype tta
