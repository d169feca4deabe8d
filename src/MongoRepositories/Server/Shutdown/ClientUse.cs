namespace MongoRepositories.Server;

internal enum UseKind { Command, CommandInTransaction, Transaction }

/// <summary>One running command or transaction. Its caller can cancel it, and so can the end of its client's lifetime.</summary>
internal readonly struct ClientUse : IDisposable
{
    private readonly ClientLifetime? _lifetime;
    private readonly UseKind _kind;
    private readonly CancellationToken _callersToken;
    private readonly CancellationTokenSource? _either;

    /// <param name="lifetime">Null for a client that the user supplied.</param>
    /// <param name="kind">What is running.</param>
    /// <param name="callersToken">The token of the call.</param>
    public ClientUse(ClientLifetime? lifetime, UseKind kind, CancellationToken callersToken)
    {
        lifetime?.Begin(kind);
        (_lifetime, _kind, _callersToken) = (lifetime, kind, callersToken);
        if (lifetime is not null && callersToken.CanBeCanceled)
        {
            _either = CancellationTokenSource.CreateLinkedTokenSource(callersToken, lifetime.Interrupted);
        }

        Token = _either?.Token ?? lifetime?.Interrupted ?? callersToken;
    }

    /// <summary>The token for the driver.</summary>
    public CancellationToken Token { get; }

    /// <summary>Whether this error comes of the client being closed, and not of anything that the caller or the server did.</summary>
    public bool WasInterrupted(Exception error) =>
        _lifetime is { Interrupted.IsCancellationRequested: true }
        && !_callersToken.IsCancellationRequested
        && (error is ObjectDisposedException || error is OperationCanceledException || error.InnerException is OperationCanceledException);

    /// <summary>Whether a cancellation names <see cref="Token"/>, where the caller expects to find its own.</summary>
    public bool HidesCallersToken(OperationCanceledException error) => _either is not null && error.CancellationToken == Token;

    public void Dispose()
    {
        _either?.Dispose();
        _lifetime?.End(_kind);
    }
}
