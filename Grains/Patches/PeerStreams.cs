using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Authentication;
using System.Text;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Silos;

namespace AbemCluster.Grains.Patches;

/// <summary>
/// Carries messages to patches on other silos over connections of their own. Orleans cuts a message into pages and
/// copies it several times, which for patterns would cost more than the product. A connection opens with the
/// <see cref="Greeting"/>, any TLS handshake, and the key of the patch. Each message is answered with one byte.
/// </summary>
/// <param name="grains">This silo's patches.</param>
/// <param name="trust">That of the cluster, if it has TLS.</param>
internal sealed class PeerStreams(IGrainFactory grains, Trust? trust)
{
    private const int LongestMessage = 1 << 28;

    /// <summary>A message up to this length leaves in one packet with its header.</summary>
    private const int LongestJoined = 8192;

    private static readonly byte[] Receipt = [1];

    /// <summary>The patches here that have begun, by their keys. Messages reach them without a call.</summary>
    public ConcurrentDictionary<string, GrainCommunicator> Receivers { get; } = [];

    /// <summary>No connection of Orleans begins like this, with TLS or without.</summary>
    public static byte[] Greeting { get; } = "abem"u8.ToArray();

    /// <summary>The system closes a connection whose other end has vanished.</summary>
    public static void Configure(Socket socket)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
    }

    public Link To(PatchKey peer) => new(peer, trust);

    /// <summary>Passes a connection's messages on to their patch. It throws when the connection ends.</summary>
    public async Task ServeAsync(Socket socket, CancellationToken cancellation)
    {
        await using var plain = new NetworkStream(socket);
        await plain.ReadExactlyAsync(new byte[Greeting.Length], cancellation);
        await using var stream = trust is null ? plain : await trust.AsServerAsync(plain, cancellation);
        // A short message arrives in one read with its header. A long one passes the buffer by.
        await using var reader = new BufferedStream(stream, LongestJoined);
        var (header, spares) = (new byte[Unsafe.SizeOf<Header>()], new ConcurrentStack<byte[]>());
        string key = Encoding.UTF8.GetString((await ReadAsync()).Bytes.Span);
        while (true)
        {
            var message = await ReadAsync();
            _ = Receivers.TryGetValue(key, out var receiver)
                ? receiver.Receive(message)
                : await grains.GetGrain<IPatchGrain>(key).DeliverAsync(message);
            await stream.WriteAsync(Receipt, cancellation);
        }

        async Task<PeerMessage> ReadAsync()
        {
            await reader.ReadExactlyAsync(header, cancellation);
            var (address, length) = MemoryMarshal.Read<Header>(header);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(length, LongestMessage);
            // The shared pool would keep a buffer of each size, and keep it after the job.
            byte[] room =
                spares.TryPop(out byte[]? spare) && spare.Length >= length
                    ? spare
                    : GC.AllocateUninitializedArray<byte>(length);
            await reader.ReadExactlyAsync(room.AsMemory(0, length), cancellation);
            return new(address, room.AsMemory(0, length)) { Release = () => spares.Push(room) };
        }
    }

    private readonly record struct Header(PeerAddress Address, int Length);

    /// <summary>The way from one patch to another. It connects when it is first used, and after a failure.</summary>
    internal sealed class Link(PatchKey peer, Trust? trust) : IDisposable
    {
        /// <summary>A message takes it out, so one that is broken off leaves no half for the next.</summary>
        private Stream? idle;

        /// <exception cref="OrleansException">The connection has failed.</exception>
        public async Task<bool> DeliverAsync(PeerMessage message, CancellationToken cancellation)
        {
            var stream = Interlocked.Exchange(ref idle, null);
            try
            {
                stream ??= await ConnectAsync(cancellation);
                await WriteAsync(stream, message, cancellation);
                await stream.ReadExactlyAsync(new byte[Receipt.Length], cancellation);
                stream = Interlocked.Exchange(ref idle, stream);
                return true;
            }
            catch (Exception error) when (error is IOException or SocketException or AuthenticationException)
            {
                throw new OrleansException($"The connection to silo {SiloSurvey.Name(peer.Silo)} has failed.", error);
            }
            finally
            {
                await (stream?.DisposeAsync() ?? default);
            }
        }

        public void Dispose() => Interlocked.Exchange(ref idle, null)?.Dispose();

        private static async Task WriteAsync(Stream stream, PeerMessage message, CancellationToken cancellation)
        {
            var (size, joined) = (
                Unsafe.SizeOf<Header>(),
                message.Bytes.Length <= LongestJoined ? message.Bytes.Length : 0
            );
            var first = new byte[size + joined];
            MemoryMarshal.Write(first, new Header(message.Address, message.Bytes.Length));
            message.Bytes[..joined].CopyTo(first.AsMemory(size));
            await stream.WriteAsync(first, cancellation);
            await (joined < message.Bytes.Length ? stream.WriteAsync(message.Bytes, cancellation) : default);
        }

        private async Task<Stream> ConnectAsync(CancellationToken cancellation)
        {
            var socket = new Socket(peer.Silo.Endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                Configure(socket);
                await socket.ConnectAsync(peer.Silo.Endpoint, cancellation);
                Stream stream = new NetworkStream(socket, ownsSocket: true);
                await stream.WriteAsync(Greeting, cancellation);
                stream = trust is null ? stream : await trust.AsClientAsync(stream, cancellation);
                await WriteAsync(stream, new(default, Encoding.UTF8.GetBytes($"{peer}")), cancellation);
                return stream;
            }
            catch
            {
                socket.Dispose();
                throw;
            }
        }
    }
}
