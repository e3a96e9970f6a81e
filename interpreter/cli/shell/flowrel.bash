# Bash completion for flowrel.

_flowrel() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local options='-e -D -i --check --format --digits --stats --threads --time-limit --memory-limit --out-dir
    --reference --help --version --from --to --demand --traffic --duplex --routing --directed --two-way --capacity
    --availability --column --sheet --decimal --encoding --layout --header --merge-opposite --normalize --seconds
    --report --title --save --show-model'
  COMPREPLY=()
  case $previous in
    --format) mapfile -t COMPREPLY < <(compgen -W 'text json csv html' -- "$word") ;;
    --out-dir) mapfile -t COMPREPLY < <(compgen -d -- "$word") ;;
    -e | -D | --digits | --threads | --time-limit | --memory-limit | --from | --to | --demand) ;;
    *)
      if [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$options" -- "$word")
      else
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
      fi
      ;;
  esac
}

complete -o filenames -F _flowrel flowrel
