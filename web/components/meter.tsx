export function Meter({ label, share, text, kind }: { label: string; share: number; text: string; kind: string }) {
  return (
    <li class={`meter ${kind}`}>
      <span class="clip">{label}</span>
      <span class="muted">{text}</span>
      <div class="track">
        <div style={{ width: `${share * 100}%` }} />
      </div>
    </li>
  );
}
