using System.Collections.Concurrent;
using System.Threading.Channels;

namespace Shop.App;

/// <summary>Stands in for a mail service that sends each key's message once. The outbox may deliver an event again.</summary>
public sealed class Mailbox
{
    private readonly ConcurrentDictionary<Guid, bool> _sent = [];
    private readonly Channel<string> _messages = Channel.CreateUnbounded<string>();

    public void Send(Guid key, string message)
    {
        if (_sent.TryAdd(key, true))
        {
            _messages.Writer.TryWrite(message);
        }
    }

    public Task<string> ReceiveAsync() => _messages.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
}
