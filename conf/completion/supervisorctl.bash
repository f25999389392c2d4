# Completion of supervisorctl for bash. Source this file, or install it as
# /usr/share/bash-completion/completions/supervisorctl.
_supervisorctl() {
  local line=${COMP_LINE:0:COMP_POINT} words typed
  # COMP_WORDS is also split at colons, which would tear group:name apart.
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=('')
  words=("${words[@]/#\~\//$HOME/}")
  typed=${words[-1]}
  mapfile -t COMPREPLY < <("${words[0]}" --complete "${words[@]:1}" 2>/dev/null)
  if [[ $typed == *:* && $COMP_WORDBREAKS == *:* ]]; then
    COMPREPLY=("${COMPREPLY[@]#"${typed%:*}:"}")
  fi
  # Names come from the daemon, and must not become shell syntax.
  local index
  for index in "${!COMPREPLY[@]}"; do
    printf -v "COMPREPLY[index]" %q "${COMPREPLY[index]}"
  done
}
complete -o default -F _supervisorctl supervisorctl
